"""Prints the seconds that each definition of a folder takes on one loaded market, up to its levels as a frame.

Usage: python loaded_market.py DATA DEFINITIONS
"""

import sys
import time
from pathlib import Path

import indexsmith

market = indexsmith.Market(sys.argv[1])
for definition in sorted(Path(sys.argv[2]).iterdir()):
    started = time.perf_counter()
    market.backtest(definition).levels()
    print(time.perf_counter() - started)
