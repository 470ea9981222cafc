"""A dataset of type `lives` as a sample of ln(life), with its inspections and entries."""

from airlife.core.dataset import Dataset
from airlife.stats.censored import Sample


def sample_of(data: Dataset) -> Sample:
    """A row for each of the dataset's, in the unit of its column `life`."""
    records = (data.columns.get(column) for column in ("last_clear", "entry"))
    return Sample.of_ages(data["life"], data["runout"], data["count"], *records)


def groups_of(data: Dataset, sample: Sample) -> dict[str, Sample]:
    """The rows of `sample_of(data)` under each label of the column `group`, if there is one."""
    labels = dict.fromkeys(data.columns.get("group", ()))
    return {str(label): sample.rows(data["group"] == label) for label in labels}
