"""The course as web pages that need neither Python nor a network: the handouts and the site.

Both take their lessons from `lessons`, which uses `formulas`, and `panels` inside a kernel.
`handouts` renders a lesson with nbconvert. `site` gathers the lessons, the `manual` and the
`reference` in a temporary folder, and hands that to Sphinx with `conf.py`.
"""
