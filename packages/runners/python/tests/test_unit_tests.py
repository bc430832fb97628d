import pytest
from shimmy_runner import unit_tests


def suite(body="pass", decorator=""):
    return f"import unittest\nclass Marks(unittest.TestCase):\n  {decorator}\n  def test_it(self):\n    {body}"


@pytest.fixture
def run(write):
    def run_tests(files, handler="evaluation.py"):
        report = unit_tests.run({"file": write({handler: "", **files})})
        return {
            key: value if key == "tests_passed" else [test["name"] for test in value] for key, value in report.items()
        }

    return run_tests


def test_runs_the_test_files_beside_the_handler(run):
    files = {name: suite() for name in ("a_test.py", "b_tests.py", "test_c.py", "contest.py", "tests/test_d.py")}
    successes = [f"{stem}.Marks.test_it" for stem in ("a_test", "b_tests", "test_c")]
    assert run(files) == {"tests_passed": True, "successes": successes, "failures": [], "errors": []}


@pytest.mark.parametrize(
    ("source", "kind"),
    [
        (suite("self.fail()"), "failures"),
        (suite("with self.subTest(): self.fail()"), "failures"),
        (suite(decorator="@unittest.expectedFailure"), "failures"),
        (suite("1 / 0"), "errors"),
        (suite() + "\n  @classmethod\n  def setUpClass(cls): 1 / 0", "errors"),
        ("def broken(", "errors"),
        ("raise SystemExit(0)", "errors"),
        ("from evaluation import absent", "errors"),
    ],
    ids=["failure", "subtest", "unexpected success", "error", "set-up", "syntax", "exit", "import"],
)
def test_one_bad_test_fails_the_healthcheck(run, source, kind):
    report = run({"a_test.py": source, "b_test.py": suite()})
    assert (report["tests_passed"], len(report[kind]), report["successes"]) == (False, 1, ["b_test.Marks.test_it"])


@pytest.mark.parametrize("source", ["import absent_test_library", "import unittest\nraise unittest.SkipTest"])
def test_a_file_that_cannot_run_here_is_skipped_and_logged(run, capsys, source):
    assert run({"a_test.py": source}) == {"tests_passed": True, "successes": [], "failures": [], "errors": []}
    assert "The healthcheck skips a_test.py" in capsys.readouterr().err


def test_a_missing_module_of_the_handlers_own_package_is_an_error(run):
    assert run({"app/a_test.py": "import app.absent"}, "app/evaluation.py")["errors"] == ["a_test"]
