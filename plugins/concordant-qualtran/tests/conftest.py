import attrs
import pytest
from qualtran import Bloq, Register, Signature


@attrs.frozen(eq=False)
class Built(Bloq):
    name: str
    signature: Signature
    build: object

    def build_composite_bloq(self, bb, **soqs):
        return self.build(bb, **soqs)

    def __str__(self):
        return self.name


@pytest.fixture
def bloq_of():
    """Makes a bloq from its decomposition, and its registers or their types."""

    def make(build, *registers, **dtypes):
        return Built(build.__name__, Signature([*registers, *map(Register, dtypes, dtypes.values())]), build)

    return make
