"""Draw specimens link by link, as each structure is defined and with none of its formulas.

Strengths are drawn as cumulative hazards of the link law, which are standard exponential
whatever that law is, and are turned into z at the end.
"""

from collections.abc import Callable, Mapping

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats
from airlife.strength.model.recipe import Recipe

# The weakest of n links is found after a few times √n visits, and n is at most 1e9.
_MOST_VISITS = 1_000_000


def has_links(recipe: Recipe, links: float) -> bool:
    """Whether the model describes a chain that can be built, and is not only a formula.

    A binomial count needs whole links. Eq. 5.11 lets Poisson defects outnumber the links, and
    AC under load conditions on a different event at each load.
    """
    if recipe.structure in ("lw", "pw") or not recipe.has_size_effect:
        return True
    if recipe.structure == "ac" and recipe.under_load:
        return False
    if recipe.poisson:
        return recipe.structure not in ("a1", "ma")
    return bool(abs(links - round(links)) < 1e-9 * links)


def draw_specimens(
    recipe: Recipe, values: Mapping[str, float], links: float, size: int, rng: np.random.Generator
) -> Floats:
    """The z of `size` specimens, under these values of the structural parameters."""
    draws = _Draws(recipe, values, links, size, rng)
    return draws.under_load() if recipe.under_load else draws.with_prior_defects()


class _Draws:
    def __init__(
        self,
        recipe: Recipe,
        values: Mapping[str, float],
        links: float,
        size: int,
        rng: np.random.Generator,
    ) -> None:
        self.recipe, self.values, self.size, self.rng = recipe, values, size, rng
        self.links = links ** values.get("length_exponent", 1.0)
        self.gap = values.get("sound_gap", np.inf)

    def with_prior_defects(self) -> Floats:
        match self.recipe.structure:
            case "lw" | "pw":
                return self.weak(self.links)
            case "bc":
                return self.weak(1)
            case "a3":
                return np.minimum(self.weak(1), self.sound(1))
            case "ac":
                return self.weak(self.some_defects())
        count = self.defects(self.links, self.size)
        match self.recipe.structure:
            case "a1":
                return np.minimum(self.weak(count), self.sound(round(self.links) - count))
            case "a2":
                return np.minimum(self.weak(count), self.sound(1))
            case "b1":
                return np.where(count > 0, self.weak(count), self.sound(self.links))
            case "b2":
                return np.where(count > 0, self.weak(count), self.sound(1))
            case "b3":
                return np.where(count > 0, self.weak(1), self.sound(1))
            case "ma":
                late = self.weakest_of(round(self.links) - count, np.add)
                return np.minimum(self.weak(count), self.to_z(late))
            case _:
                onset = np.where(count > 0, 0, self.least(self.links))
                return self.to_z(onset + self.least(1))

    def under_load(self) -> Floats:
        """A defect breaks its link once the load has passed both its onset and its strength."""
        structure = self.recipe.structure
        if structure == "bc":
            return self.weak(1)
        if structure in ("a3", "b3"):
            return np.minimum(np.maximum(self.weak(self.links), self.weak(1)), self.sound(1))
        links = np.full(self.size, self.links if self.recipe.poisson else round(self.links))
        if structure != "a1":
            return np.minimum(self.to_z(self.weakest_of(links, np.maximum)), self.sound(1))

        def link(strength: Floats, onset: Floats) -> Floats:
            """Without its defect, the link would be stronger by the gap."""
            sound = self.to_hazard(self.to_z(strength) + self.gap)
            return np.minimum(np.maximum(strength, onset), sound)

        return self.to_z(self.weakest_of(links, link))

    def weakest_of(self, links: Floats, link: Callable[[Floats, Floats], Floats]) -> Floats:
        """The least of link(first, second) ≥ first, over links with two independent hazards.

        Links are visited in rising order of `first`, until none that is left can be weaker.
        """
        least, first = np.full(self.size, np.inf), np.zeros(self.size)
        left = links.astype(float)
        going = np.flatnonzero(left > 0)
        for _ in range(_MOST_VISITS):
            if not going.size:
                return least
            first[going] += self.rng.exponential(size=going.size) / left[going]
            strength = link(first[going], self.rng.exponential(size=going.size))
            least[going] = np.minimum(least[going], strength)
            left[going] -= not self.recipe.poisson
            going = going[(first[going] < least[going]) & (left[going] > 0)]
        raise NoEstimateError("a simulated chain has too many links; set a longer link_length")

    def defects(self, links: Floats | float, size: int) -> Floats:
        if self.recipe.poisson:
            return self.rng.poisson(self.values["defect_rate"] * links, size).astype(float)
        whole = np.round(links).astype(int)
        return self.rng.binomial(whole, self.values["defect_chance"], size).astype(float)

    def some_defects(self) -> Floats:
        """Place the first defect within the specimen, and count those beyond it."""
        if self.recipe.poisson:
            rate = self.values["defect_rate"]
        else:
            rate = -np.log1p(-min(self.values["defect_chance"], 1 - 1e-16))
        # An exponential wait has no memory. With no chance of a second defect, any place will do.
        place = (self.least(1) / max(rate, 1e-100)) % self.links
        beyond = self.links - (place if self.recipe.poisson else np.ceil(place))
        return 1 + self.defects(beyond, self.size)

    def least(self, count: Floats | float) -> Floats:
        """The least hazard among `count` links; infinite if there is none."""
        with np.errstate(divide="ignore"):
            return self.rng.exponential(size=self.size) / count

    def weak(self, count: Floats | float) -> Floats:
        return self.to_z(self.least(count))

    def sound(self, count: Floats | float) -> Floats:
        return self.weak(count) + self.gap

    def to_z(self, hazard: Floats) -> Floats:
        return np.log(hazard) if self.recipe.link_law == "weibull" else -special.ndtri_exp(-hazard)

    def to_hazard(self, z: Floats) -> Floats:
        return np.exp(z) if self.recipe.link_law == "weibull" else -special.log_ndtr(-z)
