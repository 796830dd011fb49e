"""Drive a plan through random days."""

from hybrid.simulation.simulating import simulate
from hybrid.simulation.summary import Simulation

__all__ = ["Simulation", "simulate"]
