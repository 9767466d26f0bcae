import pytest

from concordant_backends.readers.stim.reader import StimReader
from concordant_core import testing
from concordant_core.interfaces import Backend


class Brittle(StimReader):
    def read(self, source):
        [int(line.split()[1]) for line in source.text.split("\n") if line]
        return super().read(source)


def test_a_reader_that_crashes_on_bad_input_fails():
    with pytest.raises(testing.ContractError, match="bad input must raise InputError"):
        testing.check_reader(Backend("reader", "faulty", Brittle, api_version=1), "X 0\nM 0\n", {"1": 1})
