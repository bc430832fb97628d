"""Real compilers and runtimes work in isolation."""

import os
import sys

import pytest
from callers import IS_FULL_SIZE, USERS, require
from shimmy_eval import run_program

PYTHON = """
import asyncio, concurrent.futures, sqlite3, ssl, subprocess, tempfile
import numpy

async def main():
    child = await asyncio.create_subprocess_exec("echo", "6", stdout=subprocess.PIPE)
    with concurrent.futures.ThreadPoolExecutor() as pool:
        return await asyncio.get_running_loop().run_in_executor(pool, int, (await child.communicate())[0])

sqlite3.connect(tempfile.mktemp()).execute("create table marks (mark)")
print(int(numpy.dot([asyncio.run(main())], [7])))
"""
PLOT = "import matplotlib.pyplot as plt; plt.plot([1, 2]); plt.title('Marks'); plt.savefig('plot.png')"
C = '#include <math.h>\n#include <stdio.h>\nint main(void) { double x; scanf("%lf", &x); printf("%g\\n", sqrt(x)); }'
CPP = """
#include <cstdio>
#include <thread>
int main() { std::thread([] { try { throw 42; } catch (int n) { std::printf("%d\\n", n); } }).join(); }
"""
JAVA = """
public class Main {
    public static void main(String[] args) throws Exception {
        java.nio.file.Files.writeString(java.nio.file.Files.createTempFile("a", "b"), "text");
        int input = new java.util.Scanner(System.in).nextInt();
        System.out.println(java.util.stream.IntStream.of(20, input).parallel().sum());
    }
}
"""
JAVA_FLAGS = ["-XX:MaxRAM=512m", "-XX:MaxRAMPercentage=60", "-Djava.io.tmpdir=."]
NODE = """
const fs = require("node:fs");
fs.writeFileSync("a", require("node:child_process").execSync("cat", { input: fs.readFileSync(0) }));
fs.promises.copyFile("a", "b").then(() => console.log(2 * fs.readFileSync("b", "utf8")));
"""

# The oldest ABI takes the most different path through the code.
CONFIGURATIONS = [(user, abi) for user in USERS for abi in (1, 2, 3, 4, 5, 6, 1000)]
if not IS_FULL_SIZE:
    CONFIGURATIONS = [("root", 1), ("ordinary user", 1000)]


@pytest.fixture(params=CONFIGURATIONS, ids=str)
def caller(request, resources):
    user, abi = request.param
    return resources.start_caller(user, env={"SHIMMY_MAX_LANDLOCK_ABI": str(abi)})


def run(caller, command, **options):
    result = caller.run(command, folder=str(caller.temporary / "build"), time_limit=60, **options)
    assert (result.status, result.stderr) == ("ok", "")
    return result.stdout


def installation_of(program):
    """Returns the program's path, and the folder to make readable in case it is installed outside /usr."""
    path = require(program)
    return path, [os.path.dirname(os.path.dirname(path))]


def test_python_with_numpy_threads_and_asyncio(caller):
    if caller.python != sys.executable:
        pytest.skip("an ordinary user cannot run the Python that has NumPy")
    assert run(caller, [caller.python, "main.py"], files={"main.py": PYTHON}) == "42\n"


def test_matplotlib(tmp_path):
    result = run_program([sys.executable, "-c", PLOT], folder=tmp_path, time_limit=60)
    assert result.status == "ok", result.stderr
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_gcc(caller):
    run(caller, [require("gcc"), "main.c", "-lm"], files={"main.c": C})
    assert run(caller, ["./a.out"], stdin="1764") == "42\n"


def test_gxx(caller):
    run(caller, [require("g++"), "main.cpp", "-pthread"], files={"main.cpp": CPP})
    assert run(caller, ["./a.out"]) == "42\n"


def test_a_compiler_cannot_include_a_hidden_file(caller):
    (caller.folder / "answers.h").write_text("#error the answer is 42")
    result = caller.run([require("gcc"), "main.c"], files={"main.c": f'#include "{caller.folder}/answers.h"'})
    assert "Permission denied" in result.stderr and "the answer" not in result.stderr


def test_java(caller):
    (javac, readable), java = installation_of("javac"), require("java")
    flags = [f"-J{flag}" for flag in JAVA_FLAGS]
    run(caller, [javac, *flags, "Main.java"], files={"Main.java": JAVA}, readable=readable)
    assert run(caller, [java, *JAVA_FLAGS, "Main"], stdin="22", readable=readable) == "42\n"


def test_node(caller):
    node, readable = installation_of("node")
    if not caller.execute(f"result = os.access({node!r}, os.X_OK)"):
        pytest.skip("an ordinary user cannot run this Node")
    assert run(caller, [node, "main.js"], files={"main.js": NODE}, stdin="21", readable=readable) == "42\n"
