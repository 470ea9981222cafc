"""The last import of the warm process, which does once what each job would do on first use."""

import gc
import sys

import pyarrow as pa
import pyarrow.parquet as pq

from airlife.kinds import KINDS, dataset_types, module_name, settings_of
from airlife.pipeline.without_pandas import refuse_pandas
from airlife.storage import store

refuse_pandas()
dataset_types()
for kind in KINDS:
    if module_name(kind, "settings") in sys.modules:
        settings_of(kind).model_rebuild()
pq.ParquetFile(pa.BufferReader(store.as_bytes(pa.table({"x": [0.0]})))).read(use_threads=False)
if figures := sys.modules.get("airlife.content.figures"):
    figures.finish(figures.new_axes("x", "y"), "", "")  # loads the fonts and the SVG writer
if render := sys.modules.get("airlife.report.render"):
    render.html_template()
    sys.modules["airlife.report.fonts"].lacking_glyphs({"text": "±"}, [])
gc.freeze()  # so that no job's collector walks, and thereby copies, the shared pages
