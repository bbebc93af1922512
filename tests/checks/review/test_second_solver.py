from dataclasses import replace

from checks.provers.outcome import Obligation
from checks.review.review import Request, Review
from checks.review.second_solver import second_opinion
from reports.check import check_text

MEAN = 'id = "mean", formula = "x/y + y/x >= 2"'


def with_obligation(audit, body):
    [result] = audit.results
    outcome = replace(result.outcome, obligations=(Obligation("a planted goal", "QF_NRA", body, "unsat"),))
    return replace(audit, results=(replace(result, outcome=outcome),))


def reviewed(audit):
    return Review(Request(), audit, second=second_opinion(audit.results, seconds=10, jobs=1))


def test_cvc5_confirms_proof_domain_and_model(audit_of):
    review = reviewed(audit_of(MEAN, assume=["x > 0", "y > 0"]))
    assert set(review.second.answers.values()) == {"sat", "unsat"}
    assert review.second.confirmed == len(review.second.answers) and not review.fails


def test_a_disagreement_fails_the_run(audit_of):
    audit = audit_of(MEAN, assume=["x > 0", "y > 0"])
    review = reviewed(with_obligation(audit, "(declare-const x Real) (assert (> (* x x) 4.0))"))
    assert review.fails and "SOLVERS DISAGREE" in check_text(review)


def test_a_script_that_cvc5_rejects_confirms_nothing(audit_of):
    review = reviewed(with_obligation(audit_of(MEAN, assume=["x*y > 0"]), "(assert false) (assert (> z"))
    assert review.second.confirmed == 0 and not review.fails
    assert "cvc5 failed on 1 of the undecided" in check_text(review)
