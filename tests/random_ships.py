"""Run random valid ships with random weather and failures, each in a process of its own.

    python tests/random_ships.py COUNT [FIRST_SEED] [--folder results/random-ships]

Two seeds in a row share a structure, and so mostly one compiled model. Each has its own sizes,
weather and failures. The scenario of a ship that did not complete is kept as SEED.yaml.
"""

import argparse
import gc
import multiprocessing
import os
import resource
import signal
import sys
from collections import Counter
from pathlib import Path
from random import Random

from random_coverage import phases, units
from random_dc import add_dc_and_feedback
from random_fuels import add_fuels
from random_stations import by_levers, plant_alone, sailer_on_station, station_keeper
from random_voyages import voyager

SHIPS_PER_STRUCTURE = 2
_WITH_NO_VOYAGE = [station_keeper, sailer_on_station] * 2 + [station_keeper] * 3
_WITH_NO_VOYAGE += [by_levers, by_levers, plant_alone]


def random_ship(seed):
    """Structures on a voyage take turns with the others, of which most keep station."""
    structure = seed // SHIPS_PER_STRUCTURE
    kind = voyager if structure % 2 else _WITH_NO_VOYAGE[structure // 2 % len(_WITH_NO_VOYAGE)]
    ship = kind(Random(f"structure {structure}"), Random(f"sizes {seed}"))
    add_dc_and_feedback(Random(f"grids {structure}"), Random(f"grid sizes {seed}"), ship)
    add_fuels(Random(f"fuel systems {structure}"), Random(f"fuels {seed}"), ship)
    return {"title": f"Random ship {seed}", **ship}


def in_own_process(ship, path, cpu_limit):
    """A crash or a hang is a failure. The limit is of processor time, so load does not matter."""
    from random_verdicts import Verdict, judge

    def work():
        resource.setrlimit(resource.RLIMIT_CPU, (cpu_limit, cpu_limit + 5))
        sender.send(judge(ship, path))

    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    child = context.Process(target=work)
    child.start()
    sender.close()
    try:
        if receiver.poll(20 * cpu_limit):
            return receiver.recv()
        return Verdict("failed", "hangs, and does no work")
    except EOFError:
        child.join()
        if child.exitcode == -signal.SIGXCPU:
            return Verdict("failed", f"hangs: not done after {cpu_limit} CPU-s")
        return Verdict("failed", f"crashes with exit code {child.exitcode}")
    finally:
        child.kill()
        child.join()


def campaign(seeds, folder, cpu_limit):
    folder.mkdir(parents=True, exist_ok=True)
    verdicts = {}
    for seed in seeds:
        path, before = folder / f"{seed}.yaml", _children_time()
        verdicts[seed] = verdict = in_own_process(random_ship(seed), path, cpu_limit)
        words = [f"{seed}: {verdict.kind} in {_children_time() - before:.1f} CPU-s"]
        if verdict.kind == "completed":
            path.unlink()
            words.append(f"residual {100 * verdict.residual:.1e} %")
        else:
            words += [str(path), verdict.reason]
        if verdict.kind == "refused":
            words.append(f"borne out: {verdict.check}" if verdict.check else "NOT BORNE OUT")
        print("; ".join(words), flush=True)
    return verdicts


def _children_time():
    return sum(os.times()[2:4])


def report(verdicts):
    """Whether all went well."""
    kinds = Counter(verdict.kind for verdict in verdicts.values())
    failed = [seed for seed, v in verdicts.items() if v.kind == "failed"]
    doubted = [seed for seed, v in verdicts.items() if v.kind == "refused" and not v.check]
    worst = max(verdicts, key=lambda seed: verdicts[seed].residual)
    _print_coverage(verdicts)
    print(f"\n{len(verdicts)} ships: {kinds['completed']} completed")
    print(f"Worst energy residual: {100 * verdicts[worst].residual:.2g} %, of seed {worst}")
    print(f"Refused: {kinds['refused']}; not borne out by a check of its own: {doubted or 'none'}")
    print(f"Failed: {failed or 'none'}")
    return not (failed or doubted)


def _print_coverage(verdicts):
    ships = {seed: random_ship(seed) for seed in verdicts}
    for title, features in (("Unit", units), ("Phase", phases)):
        drawn = Counter(x for ship in ships.values() for x in features(ship))
        completed = Counter(
            x for seed, ship in ships.items() for x in features(ship)
            if verdicts[seed].kind == "completed"
        )  # fmt: skip
        print(f"\n{title:22} Ships  Completed")
        for name, count in sorted(drawn.items()):
            print(f"{name:22} {count:5} {completed[name]:10}")


def _warm_up():
    """What each child would else do again: the imports, the schemas, and the kernel's loading."""
    import control  # noqa: F401
    import random_verdicts  # noqa: F401

    import keelsim

    for name in ("service-vessel-dp", "tanker-crash-stop"):
        keelsim.run(keelsim.load(name).with_changes({"duration": "2 s"}))
    gc.freeze()


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("first_seed", type=int, nargs="?", default=0)
    parser.add_argument("--seeds", type=int, nargs="+", help="just these")
    parser.add_argument("--folder", type=Path, default=Path("results/random-ships"))
    parser.add_argument("--cpu-limit", type=int, default=90, help="seconds for each ship")
    given = parser.parse_args()
    os.environ.setdefault("KEELSIM_QUICK_COMPILE", "1")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(50_000, 20, 50)
    _warm_up()
    seeds = given.seeds or range(given.first_seed, given.first_seed + given.count)
    sys.exit(not report(campaign(seeds, given.folder, given.cpu_limit)))


if __name__ == "__main__":
    main()
