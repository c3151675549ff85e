"""Asks Storm one question, and prints its answer and its time without start-up and parsing.

storm.py modules|whole|net FILE PROPERTY CONSTANTS
"""

import sys
import time
from collections.abc import Callable

import stormpy
import stormpy.dft
import stormpy.gspn


def tree(path: str, formula: str, *, modules: bool) -> Callable[[], float]:
    model = stormpy.dft.load_dft_galileo_file(path)
    properties = stormpy.parse_properties(formula)
    environment = stormpy.dft.DftEnvironment()
    environment.analysis_environment.use_modularisation = modules

    def analyse() -> float:
        prepared = stormpy.dft.prepare_for_analysis(model)
        return stormpy.dft.analyze_dft(prepared, properties, environment=environment)[0]

    return analyse


def net(path: str, formula: str, constants: str) -> Callable[[], float]:
    jani, _ = stormpy.gspn.build_jani_model(stormpy.gspn.load_gspn_file(path, constant_definitions=constants))
    properties = stormpy.parse_properties(formula, jani)

    def analyse() -> float:
        chain = stormpy.build_model(jani, properties)
        return stormpy.model_checking(chain, properties[0], only_initial_states=True)[chain.initial_states[0]]

    return analyse


def main() -> None:
    setting, path, formula, constants = sys.argv[1:]
    analyse = net(path, formula, constants) if setting == "net" else tree(path, formula, modules=setting == "modules")
    start = time.perf_counter()
    value = float(analyse())
    print(f"\nresult {value!r} {time.perf_counter() - start!r}")


if __name__ == "__main__":
    main()
