"""The last import of the warm process, which does once what each job would do on first use."""

import gc
import sys

from airlife.pipeline.step import refuse_pandas

refuse_pandas()
if figures := sys.modules.get("airlife.content.figures"):
    figures.finish(figures.new_axes("x", "y"), "", "")  # loads the fonts and the SVG writer
gc.freeze()  # so that no job's collector walks, and thereby copies, the shared pages
