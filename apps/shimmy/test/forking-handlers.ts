// Small Python handlers for testing when workers may be forked. Each defines `echo`, which passes a student's
// response through whatever the import has set up. A correct response comes back unchanged, unless two
// workers share something that they should not.

/** A sleep gives another worker time to interfere. A worker that shares nothing is not affected by it. */
export const handlerSource = (setUp) => `
import os, time

def pause():
    time.sleep(0.01)

def through_file(path, text):
    with open(path, "w") as file:
        file.write(text)
    pause()
    with open(path) as file:
        return file.read()

def evaluation_function(response, answer, params):
    return echo(response) == answer

${setUp}
`;

const namedFile = (imports, name) => `
${imports}
PATH = f"job-{${name}}.txt"
echo = lambda text: through_file(PATH, text)`;

/** `through_file` on a name that each call makes for itself. */
const ECHO = 'echo = lambda text: through_file(f"own-{os.getpid()}.txt", text)';

const readsWords = (mode) => `
WORDS = open("words.txt", "${mode}", buffering=0)
def echo(text):
    WORDS.seek(0)
    pause()
    return text if WORDS.read() == b"one two" else None`;

export const DATA_FILES = { "words.txt": "one two", "warmup.json": '{"response": "a", "answer": "a"}' };

/** Each row has a name, the handler's own code, and what the log must give as the reason for not forking. */
export const UNSAFE_HANDLERS = [
  [
    "a temporary folder",
    'import tempfile\nWORK = tempfile.mkdtemp(dir=".")\necho = lambda text: through_file(WORK + "/a", text)',
    /keeps the temporary folder \S+ \(evaluation\.py, line 18\)/,
  ],
  [
    "a temporary folder from the warm-up",
    `import functools
from tempfile import TemporaryDirectory
work = functools.lru_cache()(lambda: TemporaryDirectory(dir="."))
echo = lambda text: through_file(work().name + "/a", text)`,
    /keeps the temporary folder/,
  ],
  [
    "the name of a deleted temporary file",
    namedFile("import tempfile", "os.path.basename(tempfile.NamedTemporaryFile().name)"),
    /asks for a temporary name/,
  ],
  [
    "the process id",
    namedFile("from os import getpid", "getpid()"),
    /its process id \(evaluation\.py, line 19\)/,
  ],
  ["a UUID", namedFile("from uuid import uuid4", "uuid4()"), /asks for a UUID/],
  ["random bytes", namedFile("import secrets", "secrets.token_hex()"), /asks for random bytes/],
  [
    "an unseeded generator",
    'import random\nRNG = random.Random()\necho = lambda text: through_file(f"{RNG.random()}.txt", text)',
    /a random generator without a seed/,
  ],
  [
    "an unseeded NumPy generator",
    namedFile("import numpy", "numpy.random.default_rng().random()"),
    /random bytes/,
  ],
  [
    "a draw before seeding",
    `${namedFile("import random", "random.random()")}\nrandom.seed(1)`,
    /draws from random without a seed/,
  ],
  ["a draw from NumPy", namedFile("import numpy", "numpy.random.random()"), /draws from numpy\.random/],
  ["a file that is open for updating", readsWords("a+b"), /words\.txt open for writing/],
  ["a file that is open for writing", `OUT = open("out.txt", "w")\n${ECHO}`, /out\.txt open for writing/],
  [
    "a locked file",
    `import fcntl\nLOCK = open("words.txt")\nfcntl.flock(LOCK, fcntl.LOCK_SH)\n${ECHO}`,
    /holds a lock on \S+words\.txt/,
  ],
  [
    "a file in /proc",
    `STAT = open("/proc/self/stat", "rb", buffering=0)
echo = lambda text: text if int(os.pread(STAT.fileno(), 20, 0).split()[0]) == os.getpid() else None`,
    /keeps \/proc\/\d+\/stat open/,
  ],
  [
    "a socket",
    `import socket
A, B = socket.socketpair()
echo = lambda text: (A.send(text.encode()), pause(), B.recv(len(text)).decode())[2]`,
    /keeps a socket open/,
  ],
  [
    "a pipe",
    "R, W = os.pipe()\necho = lambda text: (os.write(W, text.encode()), pause(), os.read(R, len(text)).decode())[2]",
    /keeps a pipe open/,
  ],
  [
    "a queue",
    "import multiprocessing\nQ = multiprocessing.Queue()\necho = lambda text: (Q.put(text), pause(), Q.get())[2]",
    /shared memory|child process/,
  ],
  [
    "a process pool",
    `from concurrent.futures import ProcessPoolExecutor
POOL = ProcessPoolExecutor(1)
echo = lambda text: text if text == "a" else POOL.submit(str, text).result()`,
    /shared memory|child process/,
  ],
  [
    "a lock from multiprocessing",
    `import multiprocessing
LOCK = multiprocessing.Lock()
def echo(text):
    if LOCK.acquire(block=False):
        pause()
        LOCK.release()
        return text`,
    /shared memory|child process/,
  ],
  [
    "a shared mapping",
    `import mmap
M = mmap.mmap(-1, 100)
echo = lambda text: (M.seek(0), M.write(text.encode()), pause(), M[: len(text)].decode())[3]`,
    /keeps shared memory/,
  ],
  [
    "an event loop",
    "import asyncio\nLOOP = asyncio.new_event_loop()\necho = lambda text: LOOP.run_until_complete(asyncio.sleep(0.01, text))",
    /keeps an event loop/,
  ],
  [
    "a semaphore that the warm-up has waited on",
    `import asyncio
LIMIT = asyncio.Semaphore(1)
async def take_turn(text):
    async with LIMIT:
        return await asyncio.sleep(0.01, text)
async def evaluation_function(response, answer, params):
    return await asyncio.gather(take_turn(response), take_turn(response)) == [answer, answer]`,
    /keeps an event loop/,
  ],
  [
    "a child process from the warm-up",
    `import multiprocessing
def echo(text):
    process = multiprocessing.get_context("forkserver").Process(target=int)
    process.start()
    process.join()
    return text`,
    /keeps a child process/,
  ],
  [
    "a thread",
    "from concurrent.futures import ThreadPoolExecutor\nPOOL = ThreadPoolExecutor(1)\necho = lambda text: POOL.submit(str, text).result()",
    /keeps 2 threads running/,
  ],
];

/** Each row has a name and the handler's own code. */
export const SAFE_HANDLERS = [
  [
    "a log file",
    `import logging\nlogging.basicConfig(filename="log.txt")\nlogging.warning("imported")\n${ECHO}`,
  ],
  ["an open data file", readsWords("rb")],
  [
    "a data file that has been partly read, and then deleted",
    `import tempfile
path = tempfile.gettempdir() and "copy-" + os.environ["SHIMMY_WORKER_ID"]
through_file(path, "0123456789")
FD, calls = os.open(path, os.O_RDONLY | os.O_NOFOLLOW), []
os.remove(path)
os.read(FD, 3)
def echo(text):
    calls.append(os.lseek(FD, 1, os.SEEK_CUR))
    return text if calls[-1] == 3 + len(calls) and not os.get_inheritable(FD) else None`,
  ],
  [
    "an open NumPy archive",
    `import numpy
path = "data-" + os.environ["SHIMMY_WORKER_ID"] + ".npz"
numpy.savez(path, x=numpy.arange(100_000))
DATA = numpy.load(path)
echo = lambda text: text if all(DATA["x"][-1] == 99_999 for _ in range(5)) else None`,
  ],
  [
    "an open folder, a copy of stdout and some devices",
    `FOLDER, OUT, NULL, RANDOM = os.open(".", os.O_RDONLY), os.dup(1), open(os.devnull, "w"), open("/dev/urandom", "rb")
echo = lambda text: text if "words.txt" in os.listdir(FOLDER) and os.path.sameopenfile(OUT, 1) else None`,
  ],
  [
    "seeded generators, and a class that stores a built-in function",
    `import random, numpy
random.seed(1)
numpy.random.seed(1)
VALUES = [random.random(), numpy.random.random(), random.Random(2), numpy.random.default_rng(3)]
class Names:
    pid = os.getpid
echo = lambda text: through_file(f"{Names().pid()}.txt", text)`,
  ],
  [
    "an async function",
    `import asyncio
async def evaluation_function(response, answer, params):
    await asyncio.sleep(0.01)
    return await asyncio.get_event_loop().run_in_executor(None, str, response) == answer`,
  ],
  [
    "a temporary folder and a UUID in each call",
    `from tempfile import TemporaryDirectory
from uuid import uuid4
def echo(text):
    with TemporaryDirectory(dir=".") as folder:
        return through_file(f"{folder}/{uuid4()}", text)`,
  ],
  [
    "a library's own temporary folder and UUID",
    `import sys
sys.path.append("site-packages")
import library
library.set_up()
${ECHO}`,
  ],
];

export const LIBRARY_FILES = {
  "site-packages/library.py":
    'import os, tempfile, uuid\nID = uuid.uuid4()\ndef set_up():\n    return tempfile.mkdtemp(dir="."), os.getpid()',
};
