"""The publications that a `strength` study cites, besides the sources."""

from airlife.content import handbook

REFERENCES = handbook.REFERENCES
