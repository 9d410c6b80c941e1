"""The title and the formulae of each kind of result that has a plain report.

The docstrings of the engine are the reference. They also give ranges, and say what was not checked.
"""

LIFETIME_HEIGHT = (
    "A height x is exceeded in L years with P = 1 − exp(−λ·L·(1 − F(x))) for λ storms a year, and with "
    "P = 1 − F(x)^L for annual maxima."
)
CALIBRATED = (
    "The calibrated height averages P over the posterior of the climate. The plug-in height takes one fit as "
    "true. The FORM height adds the scatter of refits (Liu and Burcharth 1998)."
)
RETURN_LEVEL = "The T-year level x solves λ·(1 − F(x)) = 1/T, with λ = 1 for annual maxima (Coles 2001)."
ENCOUNTER = (
    "A value of return period T is exceeded in L years with P = 1 − exp(−L/T) (Poisson), 1 − (1 − 1/T)^L "
    "(annual) or 1 − (1 − 1/(λT))^(λL) (λ events a year), after Liu and Burcharth (1998)."
)
LIFE = (
    "P = 1 − Eθ[exp(−∫λ·p(θ, t) dt)], with θ the variables that last a life and p the probability that one "
    "storm fails the structure. Whole lives are simulated, so that damage can also add up."
)
LIMIT_STATE = "Failure is a limit state of 0 or less. Its formulae stand among the inputs."
FACTORS = (
    "The load factor is the load that is exceeded with the target probability, over the characteristic load. "
    "The size factor is the size that meets the target, over the size whose characteristic resistance equals "
    "the design load (Tsimopoulou 2010, chapter 4)."
)
HEIGHTS = "P(H > h) = exp(−2·(h/Hs)²) by Rayleigh, or exp(−(4h/Hs)^2.126/8.42) by Forristall (1978)."
HIGHEST = "The highest of N independent waves is below h with probability (1 − P(H > h))^N."
LOAD = "The load is q = q₀·(H/h₀)^C, with h₀ the design height."
CREST = (
    "P(crest > η) = exp(−(η/(α·Hs))^β), with α and β from the steepness and the Ursell number "
    "(Forristall 2000)."
)
SCATTER = "Each cell holds the weight of the sea states within its bins of height and period."
ARMOUR = (
    "M50 = ρ·Dn50³, and Δ = ρ/ρw − 1. Of the formulae below, the result names the one that was used.",
    "Rock in plunging waves (Van der Meer): H/(Δ·Dn50) = cpl·P^0.18·(S/√N)^0.2/√ξ. In surging waves: "
    "H/(Δ·Dn50) = cs·P^−0.13·(S/√N)^0.2·√(cot α)·ξ^P. H is Hs, or H2% in shallow water.",
    "Hudson (1959): H/(Δ·Dn) = (KD·cot α)^(1/3). Single-layer units: Hs/(Δ·Dn) = (4·KD/3)^(1/3).",
    "Cubes: Hs/(Δ·Dn) = (6.7·Nod^0.4/N^0.3 + 1)·s^−0.1. Tetrapods: Hs/(Δ·Dn) = (3.75·√Nod/N^0.25 + "
    "0.85)·s^−0.2 (Van der Meer 1988).",
)
PIANC = (
    "γH = H(Tp)/H(T) + σ′^(1 + (H(3T)/H(T) − 1)·kβ·P) + 0.05/√(P·n), with Tp = 1/(1 − (1 − P)^(1/T)), for a "
    "lifetime T and a probability P (PIANC 1992).",
    "γz = 1 − kα·ln P, and the armour meets Δ·Dn50·Ns/γz = γH·H(T).",
)
SHALLOW = (
    "P(height > H) = exp(−(H/H1)²) up to Htr = (0.35 + 5.8·m)·h, and exp(−(H/H2)^3.6) above it (Battjes and "
    "Groenendijk 2000)."
)

METHODS: dict[str, tuple[str, ...]] = {
    "design_height": ("Design wave height", LIFETIME_HEIGHT, CALIBRATED),
    "populations": (
        "Design heights of several populations",
        LIFETIME_HEIGHT,
        "Independent populations, sectors or seasons join to P = 1 − Π(1 − Pi).",
    ),
    "design_height_update": (
        "A revised design height",
        "The posterior of the climate is multiplied by the likelihood of the later evidence.",
        LIFETIME_HEIGHT,
    ),
    "instruments": ("Measurement errors", "Each figure is a standard deviation over the true height."),
    "fit": ("Extreme value fit", RETURN_LEVEL),
    "fit_comparison": (
        "Comparison of distributions",
        "AICc = −2·ln L + 2k + 2k·(k + 1)/(n − k − 1), for k parameters and n values. Least-squares fits "
        "are ranked by Goda's criteria.",
        RETURN_LEVEL,
    ),
    "diagnostics": (
        "Diagnostics of a fit",
        "The p-value of the Anderson-Darling statistic comes from simulated samples, each fitted again.",
        RETURN_LEVEL,
    ),
    "thresholds": (
        "Choice of a threshold",
        "Above a sound threshold u, the mean excess is straight in u, and the shape ξ and the modified scale "
        "σ − ξ·u of the generalized Pareto stay constant (Coles 2001).",
    ),
    "peaks": (
        "Storm peaks",
        "A storm is a spell above the threshold, and ends after the least time between storms. The storm "
        "rate is their number over the observed years.",
    ),
    "water_levels": (
        "Water levels",
        "The skew surge is the highest level of a tide less its predicted high water T.",
        "A level z is exceeded in θ·mean R(z − T) storms a year. R is the yearly rate of higher skew surges, "
        "and θ the number of storms for each such tide (Batstone and others 2013).",
    ),
    "encounter": ("Encounter probability", ENCOUNTER),
    "equal_risk": ("Return periods of equal risk", ENCOUNTER),
    "encounter_counts": (
        "The number of exceedances",
        "P(n) = (L/T)^n·exp(−L/T)/n! by the Poisson model. The other models are binomial.",
    ),
    "encounter_inspections": (
        "Risk between inspections",
        ENCOUNTER,
        "The remaining risk counts only the intervals after the last inspection that was passed.",
    ),
    "encounter_evidence": (
        "A design value against experience",
        "After n exceedances in t years, the return period T becomes (a·T + t)/(a + n), where the prior "
        "weighs as much as a exceedances (Challenor 1983).",
    ),
    "contours": (
        "Environmental contours",
        "By direct IFORM, the storm peaks along each direction give a return level, and the contour is the "
        "region within all of them. The other methods draw it from the conditional model of DNV-RP-C205.",
    ),
    "model_contour": (
        "The contour of a joint model",
        "p is the duration of a sea state over the return period. IFORM and direct sampling leave p beyond "
        "each tangent. ISORM and highest density leave p outside the whole curve.",
    ),
    "dependence": (
        "Dependence of extremes",
        "The logistic model is G = exp(−(z₁^(−1/α) + z₂^(−1/α))^α), and χ = 2 − 2^α (Coles 2001).",
    ),
    "reliability_lifetime": ("Reliability over a life", LIMIT_STATE, LIFE),
    "reliability_optimum": (
        "The design with the least cost",
        "The total cost is that of construction, plus the expected cost of each failure and repair times "
        "exp(−δ·t), at the discount rate δ (Van Dantzig 1956).",
        LIFE,
    ),
    "reliability_model": ("Check of a reliability model", LIMIT_STATE),
    "sensitivity": (
        "Sobol indices",
        "The first-order index of X is Var(E[Y | X])/Var(Y). Its total index is "
        "E[Var(Y | all but X)]/Var(Y).",
    ),
    "safety_factors": ("Partial safety factors", FACTORS, LIMIT_STATE),
    "factored_design": ("Design by partial factors", FACTORS, LIMIT_STATE),
    "sample_size": ("The size of a sample", "N crude samples give p with a CoV of √((1 − p)/(N·p))."),
    "scatter_table": ("Scatter diagram of a table", SCATTER),
    "record_scatter": ("Scatter diagram of a record", SCATTER),
    "long_term_scatter": ("Long-term scatter diagram", SCATTER, "The steepness is 2π·Hs/(g·Tz²)."),
    "sea_state_maximum": ("The highest wave of a sea state", HEIGHTS, HIGHEST),
    "sea_state_crest": ("The highest crest of a sea state", CREST, HIGHEST),
    "storm_maxima": (
        "Single waves and crests",
        "The T-year value x solves Σ λ·(1 − F(x)) = 1/T, with F the distribution of a storm's maximum "
        "(Tromans and Vanderschuren 1995).",
        HEIGHTS,
        CREST,
    ),
    "sea_state_load": ("Wave load in one storm", LOAD, HEIGHTS, HIGHEST),
    "annual_load": (
        "Wave load in a lifetime",
        LOAD,
        HEIGHTS,
        "A year's probability p is that of a storm times the mean over its Hs. L years have 1 − (1 − p)^L.",
    ),
    "individual_waves": (
        "Return levels of single waves",
        "The exceedances of the cells are added, each weighted by its number of waves. The T-year wave is "
        "exceeded by one wave in T years (Battjes, after Challenor 1983).",
        HEIGHTS,
    ),
    "hurricane_water_level": (
        "Water level in a hurricane",
        "The pressure set-up at a distance r is (pn − p0)/(ρ·g·√(1 + (r/R)²)). The wind set-up over a fetch "
        "F of depth d is c·U²·F/(g·d) (Tsimopoulou 2010).",
    ),
    "hurricane_category": ("Hurricane category", "p0 = 108,106.67 − 222.22·U, in Pa and m/s."),
    "hurricane_wind_speeds": ("Hurricane wind speeds", "U = a + b·ln T is fitted to the categories."),
    "wave_growth": (
        "Wave growth",
        "Hm0 = 0.24·(U²/g)·[a·tanh(4.14e−4·F^0.79/a)]^0.572, with a = tanh(0.343·d^1.14).",
        "Tp = 7.69·(U/g)·[b·tanh(2.77e−7·F^1.45/b)]^0.187, with b = tanh(0.10·d^2.01). The fetch F and the "
        "depth d are in units of U²/g.",
    ),
    "swell": (
        "Swell behind a gap",
        "The height falls with the root of the gap's width over the coast's length.",
    ),
    "steepness": ("Wave steepness", "s = 2π·H/(g·T²)."),
    "storm_exceedance": (
        "Return levels from binned statistics",
        "Time is cut into independent storms, and a Gumbel line is fitted to the upper edges of the bins.",
    ),
    "foreshore": (
        "Waves across the foreshore",
        "The flux of wave energy falls by breaking and by friction (Battjes and Janssen 1978). By Goda "
        "(1975), H1/3 = min(β0·H0 + β1·h, βmax·H0, Ks·H0).",
        SHALLOW,
    ),
    "shallow_heights": ("Wave heights in shallow water", SHALLOW),
    "breakwater_life_cycle": (
        "An armour layer through its life",
        "The damage of several storms is S² = Σ Si² for rock, with Si that of one storm to a new slope. "
        "Cubes add Nod^(4/3), and tetrapods Nod².",
        LIFE,
        *ARMOUR,
    ),
    "armour": ("Breakwater armour", *ARMOUR),
    "governing_armour": ("The governing sea state for armour", *ARMOUR),
    "pianc_factors": ("PIANC's partial factors", *PIANC),
    "pianc_design": ("Armour by PIANC's partial factors", *PIANC, *ARMOUR),
    "breakwater_model": ("The reliability model of armour", LIMIT_STATE),
    "overtopping": (
        "Wave overtopping",
        "q/√(g·Hm0³) = A·exp(−(B·Rc/(Hm0·γf·γβ))^1.3) (EurOtop 2018, eqs 6.5 and 6.6).",
    ),
    "transmission": (
        "Wave transmission",
        "A narrow crest: Kt = −0.4·Rc/Hs + C·(W/Hs)^−0.31·(1 − exp(−0.5·ξ)) (d'Angremond and others 1996).",
        "A wide crest: Kt = −0.35·Rc/Hs + 0.51·(W/Hs)^−0.65·(1 − exp(−0.41·ξ)) (Briganti and others 2003).",
    ),
    "run_up": (
        "Wave run-up",
        "Ru2%/Hm0 = γβ·min(1.65·γf·ξ, γs·(4 − 1.5/√ξ)) with mean coefficients (EurOtop 2018).",
    ),
    "toe": (
        "The toe of a breakwater",
        "Van der Meer and others (1995): Hs/(Δ·Dn50) = (2 + 6.2·(ht/h)^2.7)·Nod^0.15.",
        "Van Gent and Van der Werf (2014): Nod = 0.032·(tt/Hs)·(Bt/Hs)^0.3·(Hs/(Δ·Dn50))³·u/√(g·Hs).",
    ),
    "rear_slope": (
        "The rear slope of a breakwater",
        "S = √N·(0.008·u·Tm−1,0/(√Δ·Dn50))⁶·(cot φ)^−2.5·(1 + 10·exp(−Rc/Hs)), with u the velocity over the "
        "crest (Van Gent and Pozueta 2004).",
    ),
}
