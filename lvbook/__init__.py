"""What the book adds to the library: figures, explorers, self-checks and publishing."""

from lvbook.checking import Verdict, check
from lvbook.display import hold_printed_text
from lvbook.greenhouse import Greenhouse, GreenhouseScore, greenhouse_key
from lvbook.sandbox import Sandbox

__all__ = ["Greenhouse", "GreenhouseScore", "Sandbox", "Verdict", "check", "greenhouse_key"]

hold_printed_text()
