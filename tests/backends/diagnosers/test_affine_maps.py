import galois
import pytest

from concordant_backends.diagnosers.affine_maps import LinearHistory


@pytest.mark.parametrize(("prime", "mode"), [(2, "python-calculate"), (11, "python-calculate"), (11, "jit-calculate")])
def test_the_users_compile_mode_is_kept(prime, mode):
    field = galois.GF(prime, compile="python-calculate")
    field.compile(mode)
    try:
        LinearHistory(prime)
        assert field.ufunc_mode == mode
    finally:
        field.compile("auto")


def test_a_new_field_is_left_in_its_default_mode():
    field = LinearHistory(1013).field
    assert field.ufunc_mode == field.default_ufunc_mode != "python-calculate"
