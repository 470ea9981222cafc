"""The warnings that the reading of a dataset can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    unusual_header = "question", "A column was taken although its header is not a usual one."
    rival_column = "question", "A second column could hold the same quantity, and is not read."
    unread_count = "question", "A column that could be a count is not read."
    unread_status = "question", "A column that looks like a status is not read."
    empty_status = "caution", "The column of statuses is empty, so every row is a failure."
    unmarked_runouts = "question", "Lives tie, or end at a round number, and are taken as failures."
    runout_comment = "question", "A comment mentions runouts, but marks no row."
    beyond_runout_at = "question", "Lives far beyond `runout_at` are taken as runouts."
    unused_runout_at = "caution", "`runout_at` is not applied, since the file gives each status."
    decimal_mark = "question", "A point could separate thousands, and is taken as the decimal mark."
    multiple_in_title = "question", "A title mentions thousands or millions, which are not applied."
    summary_row = "question", "A row equals the mean or sum of those above, and is taken as data."
    single_specimen = "question", "A table with further numeric columns is read as one specimen."
    unreadable_column = "caution", "A column that few studies need has cells that cannot be read."
    uninspected_service = "caution", "A runout counts only up to its last clear inspection."
    label_case = "question", "Two labels differ only in case, and are kept apart."
    guessed_encoding = "question", "A label looks garbled, and the file's encoding was guessed."
