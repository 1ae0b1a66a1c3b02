"""What a band rests on."""

CALIBRATED = "calibrated"  # on a part of the samples: a claim about a new sample
RANGE = "range"  # the specimens' own: a claim about the response
LOGNORMAL = "lognormal"  # a claim about the stress at each strain, if it has that distribution
ONE_SPECIMEN, TAU_GIVEN, ASSUMED = "one specimen", "tau given", "assumed"  # these claim no probability
BASES = (CALIBRATED, RANGE, LOGNORMAL, ONE_SPECIMEN, TAU_GIVEN, ASSUMED)
