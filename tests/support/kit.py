"""The testing kit bites: a faulty backend fails it, with a message that names the rule."""

import pytest

from concordant_core import testing
from concordant_core.interfaces import Backend


def assert_breaks(kind, factory, rule):
    with pytest.raises(testing.ContractError, match=f"the {kind} 'faulty' breaks its contract: .*{rule}"):
        getattr(testing, f"check_{kind}")(Backend(kind, "faulty", factory, api_version=1))
