"""Compiles the kernels once, so that the tests' workers and servers do not each do it."""

from gfl_core import Settings, analyse
from tests.networks import maxima_network, network

if __name__ == "__main__":
    assert analyse(network(0, stations=6), Settings(solver="admm")).notes
    assert analyse(maxima_network(0)).summary
    assert len(analyse(network(0, stations=6)).atlas().at(None, [50], durations=["2d"]))
