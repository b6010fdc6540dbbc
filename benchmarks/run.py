"""Times Indexsmith and two backtesters as whole processes, and prints the table of docs/performance.md.

Usage: python benchmarks/run.py --peers PYTHON_WITH_BT_AND_VECTORBT [--only backtests family scaling variants commands]
"""

import argparse
import csv
import json
import os
import shutil
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import duckdb

import workloads
from indexsmith.demo import write_market

HERE = Path(__file__).resolve().parent
LAST_DAY, DAY_BEFORE = "2021-04-21", "2021-04-20"
PAIRS = 3


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float


class Bench:
    def __init__(self, market: Path, folder: Path, peers: str) -> None:
        self.market, self.folder, self.peers = market, folder, peers
        self.baskets = workloads.baskets(market, 1000)

    def measure(self, name: str, *command: object) -> Cost:
        started = time.perf_counter()
        with (self.folder / "log.txt").open("w+") as log:
            process = subprocess.Popen([str(part) for part in command], stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            cost = Cost(time.perf_counter() - started, usage.ru_maxrss / 1e6)
            if status:
                log.seek(0)
                sys.exit(f"{name} failed:\n{log.read()}")
        print(f"| {name} | {cost.seconds:.1f} s | {cost.gigabytes:.1f} GB |", flush=True)
        return cost

    @property
    def db(self) -> Path:
        return self.folder / "bench.duckdb"

    def ours(self, name: str, data: Path, indices: Path | str, *flags: str, adds_to_last: bool = False) -> Cost:
        if not adds_to_last:
            self.db.unlink(missing_ok=True)
        command = [sys.executable, "-m", "indexsmith", "run", data, "--index", indices, "--db", self.db, *flags]
        return self.measure(name, *command)

    def backtest(self, name: str, count: int) -> Cost:
        arguments = [self.market, "--index", self.definitions(count), "--db", self.folder / "backtest.duckdb"]
        return self.measure(name, sys.executable, "-m", "indexsmith", "backtest", *arguments)

    def further_seconds(self) -> float:
        """The median of the times that the last process printed, without the first."""
        return median(map(float, (self.folder / "log.txt").read_text().split()[1:]))

    def peer(self, name: str, peer: str, count: int) -> Cost:
        (self.folder / "baskets.json").write_text(json.dumps(self.baskets[:count]))
        arguments = [self.market / "prices.parquet", self.folder / "baskets.json", workloads.START]
        return self.measure(name, self.peers, HERE / "peers.py", peer, *arguments, self.folder / f"{peer}.csv")

    def definitions(self, count: int, start: str = workloads.START) -> Path:
        folder = self.folder / f"{count} from {start}"
        return folder if folder.exists() else workloads.write_baskets(folder, self.baskets[:count], start=start)


def agreement(bench: Bench) -> list[str]:
    """Also warms both sides up: our parsed project and vectorbt's compiled functions are cached."""
    data = workloads.write_slice(bench.market, bench.folder / "prices only", "true", tables=("securities",))
    plain = workloads.write_baskets(bench.folder / "plain", bench.baskets[:1], is_plain=True)
    bench.ours("Warm-up: one price-only basket", data, plain)
    with duckdb.connect(bench.db, read_only=True) as con:
        ours = dict(con.execute("select date::varchar, level::double from index_levels").fetchall())
    findings = []
    for peer in ("bt", "vectorbt"):
        bench.peer(f"Warm-up: {peer}", peer, 1)
        theirs = {
            day: float(level) for day, level in csv.reader((bench.folder / f"{peer}.csv").read_text().splitlines())
        }
        gap = max(abs(ours[day] / theirs[day] - 1) for day in ours.keys() | theirs.keys())
        if gap > 1e-10:
            sys.exit(f"{peer} disagrees by {gap:.1e}")
        findings.append(f"{peer} agrees on all {len(ours):,} days, to {gap:.0e} of the level")
    return findings


def backtests(bench: Bench) -> list[str]:
    bench.backtest("Warm-up: `backtest`", 1)
    whole, further = [], []
    for _ in range(PAIRS):
        whole.append((bench.backtest("`backtest`, 1 basket", 1).seconds, bench.peer("bt, 1 basket", "bt", 1).seconds))
        script = [sys.executable, HERE / "loaded_market.py", bench.market, bench.definitions(4)]
        bench.measure("`Market`, 4 baskets in turn", *script)
        ours = bench.further_seconds()
        bench.peer("bt, 4 baskets in turn", "bt", 4)
        further.append((ours, bench.further_seconds()))
    return [paired("A backtest of one basket", whole), paired("One further basket", further)]


def paired(name: str, pairs: list[tuple[float, float]]) -> str:
    ours, theirs = (median(side) for side in zip(*pairs, strict=True))
    return f"{name}: {ours:.2f} s against bt's {theirs:.2f} s, {ours / theirs:.2f} times as long"


def typical(costs: tuple[Cost, ...]) -> Cost:
    return Cost(median(cost.seconds for cost in costs), max(cost.gigabytes for cost in costs))


def against_vectorbt(name: str, ours: Cost, theirs: Cost) -> str:
    sides = f"{ours.seconds:.1f} s and {ours.gigabytes:.1f} GB against {theirs.seconds:.1f} s"
    return f"{name}: {sides} and {theirs.gigabytes:.1f} GB, {theirs.seconds / ours.seconds:.1f} times as fast"


def family(bench: Bench) -> list[str]:
    bench.backtest("Warm-up: `backtest`, 100 baskets", 100)  # A large family has a plan of its own.
    one, bt = bench.ours("1 basket", bench.market, bench.definitions(1)), bench.peer("bt, 1 basket", "bt", 1)
    hundred = bench.ours("100 baskets", bench.market, bench.definitions(100))
    history = workloads.write_slice(bench.market, bench.folder / "history", f"date <= '{DAY_BEFORE}'")
    evening = workloads.write_slice(bench.market, bench.folder / "evening", f"date = '{LAST_DAY}'", tables=())
    rounds = [
        (
            bench.peer("vectorbt, 1,000 baskets", "vectorbt", 1000),
            bench.backtest("`backtest`, 1,000 baskets", 1000),
            bench.ours("1,000 baskets", history, bench.definitions(1000)),
            bench.ours("1,000 baskets, one more day", evening, bench.definitions(1000), adds_to_last=True),
        )
        for _ in range(PAIRS)
    ]
    vectorbt, backtest, full, day = map(typical, zip(*rounds, strict=True))
    timings = []
    for number, year in ((20, 2015), (500, 2010), (999, 2004)):
        with duckdb.connect(bench.db, read_only=True) as con:
            started = time.perf_counter()
            query = f"from index_compositions where index_id = 'basket_{number:04}' and date = '{year}-06-15'"
            if len(con.execute(query).fetchall()) != workloads.BASKET_SIZE:
                sys.exit("the composition is incomplete")
            timings.append(time.perf_counter() - started)
    ours = bench.ours("ethical_low_vol", bench.market, "ethical_low_vol")
    return [
        against_vectorbt("A backtest of 1,000 baskets", backtest, vectorbt),
        against_vectorbt("1,000 baskets", full, vectorbt),
        f"One basket: {one.seconds / bt.seconds:.1f} times bt",
        f"One more day: {day.seconds:.1f} s, {day.seconds / full.seconds:.2f} of the full run",
        growth("Ten times the indices", hundred, full),
        f"One composition, on a new connection: at most {max(timings) * 1000:.0f} ms of three",
        f"ethical_low_vol: {ours.seconds:.1f} s",
    ]


def scaling(bench: Bench) -> list[str]:
    recent = workloads.write_slice(bench.market, bench.folder / "recent", "date >= '2019-02-01'")
    short = bench.ours("100 baskets, 2.1 years", recent, bench.definitions(100, "2019-03-29"))
    long = bench.ours("100 baskets, 21 years", bench.market, bench.definitions(100))
    wide = workloads.write_slice(bench.market, bench.folder / "wide", "true", copies=10)
    few = bench.ours("ethical_low_vol, 504 securities", bench.market, "ethical_low_vol")
    many = bench.ours("ethical_low_vol, 5,040 securities", wide, "ethical_low_vol")
    shutil.rmtree(wide)
    return [growth("Ten times the years", short, long), growth("Ten times the securities", few, many)]


def variants(bench: Bench) -> list[str]:
    (demo := bench.folder / "demo").mkdir()
    write_market(demo)
    findings = []
    for name, data, write, count in (
        ("ethical_low_vol", bench.market, workloads.write_low_volatility_variants, 200),
        ("agtech, on the simulated market", demo, workloads.write_thematic_variants, 100),
    ):
        one = bench.ours(f"1 variant of {name}", data, write(bench.folder / f"one {name}", 1))
        many = bench.ours(f"{count} variants of {name}", data, write(bench.folder / f"all {name}", count))
        findings.append(f"{count} variants of {name}: {many.seconds / one.seconds:.1f} times one")
    return findings


def commands(bench: Bench) -> list[str]:
    ours = [sys.executable, "-m", "indexsmith"]
    files = workloads.write_file_for_each(bench.market, bench.folder / "files")
    bench.db.unlink()
    bench.measure("`load`, 504 CSV files", *ours, "load", files, "--index", bench.definitions(1), "--db", bench.db)
    bench.db.unlink()
    bench.measure("`demo`", *ours, "demo", "--db", bench.db)
    (quotes := bench.folder / "quotes.csv").write_text("security_id,price\nCORE01,100\n")
    bench.measure("`intraday`, on the demo", *ours, "intraday", quotes, "--db", bench.db)
    return []


def growth(name: str, small: Cost, large: Cost) -> str:
    seconds, memory = large.seconds / small.seconds, large.gigabytes / small.gigabytes
    return f"{name}: {seconds:.1f} times the time, {memory:.1f} times the memory"


def main() -> None:
    parts = {part.__name__: part for part in (backtests, family, scaling, variants, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", required=True, help="a Python that has bt, vectorbt and pyarrow")
    parser.add_argument("--market", type=Path, default=HERE.parents[1] / "shared" / "market" / "us")
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    options = parser.parse_args()
    if not options.market.is_dir():
        sys.exit(f"The benchmark needs the US market data, which is not at {options.market}; give it with --market.")
    print("| Run | Time | Peak memory |\n|---|---|---|")
    with TemporaryDirectory() as folder:
        bench = Bench(options.market, Path(folder), options.peers)
        findings = [line for part in (agreement, *(parts[name] for name in options.only)) for line in part(bench)]
    print("", *findings, sep="\n")


if __name__ == "__main__":
    main()
