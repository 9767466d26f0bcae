import concordant_core as cc
from concordant_core.interfaces import Backend
from concordant_core.interfaces.diagnosers import Comparison


def test_agreement_is_of_states_and_not_of_labels():
    class Credulous:
        costly = False

        def compare(self, *question):
            return Comparison(True)

    careless = cc.Config(plugins=[Backend("diagnoser", "credulous", Credulous, api_version=1)], diagnosers="credulous")
    circuit = cc.Circuit(2, ["mixed", "mixed:1/3"]).add("h", 0).add("cx", 0, 1)
    rows = cc.compare(circuit, [cc.Config(), careless])
    assert [(row["verdict"], row["agrees"]) for row in rows] == [("concordant", True), ("concordant", False)]
    # The state-blind pass turns the bases of these maximally mixed qudits, and the default does not.
    circuit = cc.loads(cc.generate([2, 3], depth=1, blocks=[3, 3]))
    assert [row["agrees"] for row in cc.compare(circuit, [cc.Config(), cc.Config(trust_promise=True)])] == [True, True]
