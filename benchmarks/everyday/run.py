"""Holds cspl to the best of OR-Tools' solvers on everyday problems: one thread, and the same time for each.

python benchmarks/everyday/run.py
python benchmarks/everyday/run.py --only vans --data-seed 3 --limit 5

The models are written as a newcomer would; the peers get an expert's. It fails if a gap passes 2%.
"""

import argparse
import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from generators import Data
from peers import PEERS
from suite import ROWS, Row

TARGET = 2.0  # percent


def solve(row: Row, data: Data, options: argparse.Namespace) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "data.json"
        path.write_text(json.dumps(data))
        flags = ["--data", path, "--json", "--time-limit", options.limit, "--seed", options.seed]
        run = subprocess.run([options.cspl, "solve", row.model, *map(str, flags)], capture_output=True, text=True)
    return json.loads(run.stdout) if run.stdout else {"status": f"exit code {run.returncode}"}


def compare(name: str, row: Row, options: argparse.Namespace) -> bool:
    """Print one line of the table, and say whether it meets the target."""
    data, sign = row.data(options.data_seed), -1 if row.maximizes else 1
    result = solve(row, data, options)
    ours = result.get("objective")
    theirs = {peer: found for peer, run in PEERS[row.kind].items() if (found := run(data, options.limit)) is not None}
    peer = min(theirs, key=lambda each: sign * theirs[each], default="none")
    gap = None if ours is None or not theirs else 100 * sign * (ours - theirs[peer]) / max(1, abs(theirs[peer]))
    cells = [
        name,
        result["status"],
        ours,
        result.get("bound"),
        peer,
        theirs.get(peer),
        gap if gap is None else f"{gap:+.1f}%",
    ]
    print("|", " | ".join("" if cell is None else str(cell) for cell in cells), "|", flush=True)
    return ours is not None and (gap is None or gap <= TARGET)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--only", default="", metavar="TEXT", help="run the rows whose name holds this")
    parser.add_argument("--limit", type=float, default=10, metavar="SECONDS", help="for each solver (default: 10)")
    parser.add_argument("--seed", type=int, default=0, help="of cspl's search")
    parser.add_argument("--data-seed", type=int, default=0, metavar="SEED", help="of the made-up data")
    parser.add_argument(
        "--cspl", default=shutil.which("cspl", path=Path(sys.executable).parent) or "cspl", help="the command"
    )
    options = parser.parse_args()
    rows = {name: row for name, row in ROWS.items() if options.only in name}
    if not rows or options.limit <= 0:
        parser.error(f"--limit must be positive, and --only must match some of: {', '.join(ROWS)}")
    print("| Problem | Status | cspl | Bound | Best peer | Its objective | Gap |")
    print("|---|---|---:|---:|---|---:|---:|")
    met = sum(compare(name, row, options) for name, row in rows.items())
    print(f"\n{met} of {len(rows)} within {TARGET:g}%")
    return int(met < len(rows))


if __name__ == "__main__":
    sys.exit(main())
