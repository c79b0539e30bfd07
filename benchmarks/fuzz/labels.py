"""Fuzz the label grammar: `python benchmarks/fuzz/labels.py --seconds 120`.

Texts are made of the pieces that labels have, of long repeats of them, and of any characters. The exit
status is 1 if one raises, gives a figure that cannot be true, or takes long enough to suggest backtracking.
"""

import argparse
import math
import sys
import time
from dataclasses import asdict
from random import Random

from symbols.grammar import LONGEST_TEXT, parse
from symbols.names import KINDS, kind_of
from symbols.pipe_figures import LONGEST_M, SIZES_MM

SLOWEST_S = 0.1
PIECES = (
    "HIVP|PP|SGP-VB|φ|%%c|Ø|20|13|0|1|3.5|1,200|.|,|-|ー|×|x| |(|)|=|:|/|+|L|m|mm|A|H|W|S|F|B|Q|O|階|二|戸|"
    "人|損失|必要水頭|設計水圧|MPa|kPa|kgf/cm2|L/min|立上り|立下り|↑|土被り|幅員|同時|ワンルーム|ファミリー|"
    "メーター|給水栓|サドル分水栓|ヘッダー|以降|※|特記なき|平面図|工事名|口径|延長|"
    "①|²|٣|½|\0|\n|ﾒｰﾀ|１|e|FL"
)


def random_text(rng: Random) -> str:
    pieces = rng.choices(PIECES.split("|"), k=rng.randint(1, 8))
    place, chance = rng.randrange(len(pieces)), rng.random()
    if chance < 0.1:
        pieces[place] = "".join(pieces[place : place + rng.randint(1, 3)]) * rng.randint(5, 190)
    elif chance < 0.2:
        pieces[place] = chr(rng.randrange(0x110000 if chance < 0.12 else 0x3400))
    return "".join(pieces)[:LONGEST_TEXT]


def fault_in(text: str) -> str | None:
    started = time.process_time()
    try:
        label, kind = parse(text), kind_of(text)
    except Exception as raised:
        return repr(raised)
    if time.process_time() - started > SLOWEST_S:
        return "slow"
    finite = all(math.isfinite(v) for v in asdict(label).values() if isinstance(v, float))
    length = label.length_m is None or 0 < label.length_m <= LONGEST_M
    possible = finite and length and label.size_mm in {None, *SIZES_MM} and kind in {None, *KINDS}
    return None if possible else str(label)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=120)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng, end = Random(options.seed), time.monotonic() + options.seconds
    count = faults = 0
    while time.monotonic() < end:
        text = random_text(rng)
        count += 1
        if fault := fault_in(text):
            faults += 1
            print(f"{text!r}: {fault}")
    print(f"{count} texts, {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
