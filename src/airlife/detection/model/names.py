"""The names of the models and the bounds. The last word of a model's is the scale of size."""

from typing import Literal, get_args

HitMissName = Literal["logit_log", "logit_linear", "probit_log", "probit_linear"]
SignalName = Literal["signal_log", "signal_linear", "log_signal_log", "log_signal_linear"]
ModelName = Literal[HitMissName, SignalName]
BoundName = Literal["likelihood_ratio", "one_sided", "delta"]

HIT_MISS_MODELS: tuple[str, ...] = get_args(HitMissName)
SIGNAL_MODELS: tuple[str, ...] = get_args(SignalName)
