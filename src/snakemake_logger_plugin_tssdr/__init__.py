"""Snakemake's `--logger tssdr`: its errors, and its count of jobs once for each tenth.

`--quiet` would hide failed jobs too. The full account is in `.snakemake/log/`, or with `--verbose`.
"""

import logging
import sys

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent


class LogHandler(LogHandlerBase):
    """Prints a screenful for a run of any size."""

    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False
    has_started = False  # from the table of jobs on, the lines are about single jobs
    tenths = 0

    def is_shown(self, record: logging.LogRecord) -> bool:
        """Decide by a record's level and event."""
        event, settings = getattr(record, "event", None), self.common_settings
        if record.levelno > logging.INFO or settings.verbose or event == LogEvent.SHELLCMD:
            return True
        if event == LogEvent.PROGRESS:
            before, self.tenths = self.tenths, 10 * vars(record)["done"] // vars(record)["total"]
            return self.tenths > before
        if event == LogEvent.RUN_INFO:
            is_first, self.has_started = not self.has_started, True
            return settings.dryrun and is_first
        return event is None and not self.has_started

    def emit(self, record: logging.LogRecord) -> None:
        """Print a record, in Snakemake's own words."""
        if self.is_shown(record):
            print(
                self.format(record), file=sys.stdout if self.common_settings.stdout else sys.stderr
            )
