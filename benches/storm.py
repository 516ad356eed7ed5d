"""Solve the shared-crew benchmark with Storm, and print the figures as JSON.

Usage: storm.py COMPONENTS

Component i, from 0, fails at (i + 1) * 1e-4 per hour and is repaired in 8 + i
hours. One crew attends to the failed component with the lowest number. The plant
is down while three or more have failed.
"""

import json
import sys
import tempfile
from pathlib import Path

import stormpy

PROPERTIES = {
    "steady_unavailability": 'S=? ["down"]',
    "mttf": 'T=? [F "down"]',
    "unavailability": 'P=? [F[1000,1000] "down"]',
}


def prism_model(count: int) -> str:
    """The chain in the PRISM language."""
    lines = ["ctmc", "module plant"]
    lines += [f"  c{i} : [0..1] init 0;" for i in range(count)]
    for i in range(count):
        crew_is_free = "".join(f" & c{earlier}=0" for earlier in range(i))
        lines.append(f"  [] c{i}=0 -> {i + 1}/10000 : (c{i}'=1);")
        lines.append(f"  [] c{i}=1{crew_is_free} -> 1/{8 + i} : (c{i}'=0);")
    failed = "+".join(f"c{i}" for i in range(count))
    return "\n".join([*lines, "endmodule", f'label "down" = {failed} >= 3;'])


def solve(count: int) -> dict[str, float]:
    """Build the chain once and check each property with Storm's default solvers."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plant.sm"
        path.write_text(prism_model(count), encoding="utf-8")
        program = stormpy.parse_prism_program(str(path), prism_compatibility=True)
    text = ";".join(PROPERTIES.values())
    properties = stormpy.parse_properties(text, program)
    model = stormpy.build_model(program, properties)
    start = model.initial_states[0]
    return {
        name: float(stormpy.model_checking(model, formula).get_value(start))
        for name, formula in zip(PROPERTIES, properties, strict=True)
    }


def main() -> None:
    """Storm logs to standard output, so the figures are the last line."""
    if len(sys.argv) != 2 or not sys.argv[1].isdigit():
        sys.exit(__doc__)
    print(json.dumps(solve(int(sys.argv[1]))))


if __name__ == "__main__":
    main()
