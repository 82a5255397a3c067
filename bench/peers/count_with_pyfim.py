"""Counts a FIMI file's itemsets by size. Arguments: fpgrowth or eclat, file, count."""

import gc
import sys

import fim


def main(miner: str, path: str, min_count: str) -> None:
    gc.disable()
    with open(path, "rb") as lines:
        baskets = [line.split() for line in lines]
    # The pattern spectrum counts in C, and makes no Python object for an itemset.
    spectrum = getattr(fim, miner)(baskets, supp=-int(min_count), report="#")
    by_size = [0] * max(size for size, _ in spectrum)
    for (size, _), itemsets in spectrum.items():
        by_size[size - 1] += int(itemsets)
    print(by_size)


main(*sys.argv[1:])
