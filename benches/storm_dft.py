"""Solve a Galileo file with Storm, and print the figures and the time as JSON.

Usage: storm_dft.py TREE MISSION_HOURS symmetry|plain

The time is that of reading and solving the tree, without Storm's start-up.
"""

import json
import sys
import tempfile
import time

import stormpy
import stormpy.dft


def solve(path: str, mission: str, uses_symmetry: bool) -> dict[str, float | None]:
    """Use modules and, as is Storm's default, don't-care propagation."""
    environment = stormpy.dft.DftEnvironment()
    environment.analysis_environment.use_modularisation = True
    environment.model_builder_environment.use_symmetry_reduction = uses_symmetry
    properties = stormpy.parse_properties(f'Pmin=? [F<={mission} "failed"]; Tmin=? [F "failed"]')
    start = time.perf_counter()
    tree = stormpy.dft.prepare_for_analysis(stormpy.dft.load_dft_galileo_file(path))
    try:
        # With modules, one call answers only one property.
        unreliability, mttf = (stormpy.dft.analyze_dft(tree, [each], environment=environment)[0] for each in properties)
    except RuntimeError:
        # Storm cannot join modules that have dependencies.
        environment.analysis_environment.use_modularisation = False
        start = time.perf_counter()
        unreliability, mttf = stormpy.dft.analyze_dft(tree, properties, environment=environment)
    seconds = time.perf_counter() - start
    return {"unreliability": unreliability, "mttf": mttf if mttf < float("inf") else None, "seconds": seconds}


def main() -> None:
    """Storm logs to standard output, so the figures are the last line."""
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    with tempfile.NamedTemporaryFile("w", suffix=".dft") as first:
        # Storm finishes starting up in its first analysis.
        first.write('toplevel T;\nT wsp A B;\nA lambda=1 dorm=0;\nB lambda=1 dorm=0;\n')
        first.flush()
        solve(first.name, "1", uses_symmetry=True)
    print(json.dumps(solve(sys.argv[1], sys.argv[2], sys.argv[3] == "symmetry")))


if __name__ == "__main__":
    main()
