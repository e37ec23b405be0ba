"""The walkthrough of the paper's Tables 1 to 6, as HTML that needs neither Python nor a network.

`web/` holds the front end, which the notebook's widgets use too; begin with `web/walkthrough.js`.
`state` is what Python hands to it, `bundle` joins its modules, and `page` writes the HTML.
"""

from .page import fragment, write_walkthrough

__all__ = ["fragment", "write_walkthrough"]
