"""Voila, set up to serve one page to one person."""

import os
import secrets
import sys
import tempfile
import threading
import webbrowser
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from traitlets.config import Config
from voila.app import Voila

# The browser itself then refuses any other host, which Voila's error pages would ask for a font.
_POLICY = "default-src 'self' ws://127.0.0.1:* data: blob: 'unsafe-inline' 'unsafe-eval'"


class _ThisPython(KernelSpecManager):
    """Ignores installed kernels, whose Python may lack cellkit."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Server(Voila):
    browse = True

    def launch_browser(self) -> None:
        """Voila calls this once it listens. Its own version leaves the token out."""
        url = f"{self.connection_url}?token={self.token}"
        print(f"The page is at\n  {url}\nLeave this running. Ctrl-C stops it.", flush=True)
        if self.browse:  # through a private file, since other users can see a command line
            door = Path(self.root_dir, "open.html")
            door.write_text(f'<meta http-equiv="refresh" content="0;url={url}">', "utf-8")
            threading.Thread(target=webbrowser.open, args=[door.as_uri()], daemon=True).start()


def serve(port: int, browse: bool) -> None:
    """Serve the page on this computer alone, to those who have the token, until interrupted."""
    code = f"import os; os.chdir({os.getcwd()!r}); import cellkit; cellkit.widgets.Workbench()"
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(code)])
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "", "language": "python"}
    voila = {"kernel_spec_manager_class": _ThisPython, "file_allowlist": []}
    config = Config(VoilaConfiguration=voila)
    config.KernelRestarter.restart_limit = 0  # a new kernel would leave the page dead, and silent
    if sys.platform == "linux" and len(tempfile.gettempdir()) < 40:  # a socket's path is short
        config.KernelManager.transport = "ipc"  # which other users cannot listen to, unlike TCP
    with tempfile.TemporaryDirectory(prefix="cellkit-") as folder:
        nbformat.write(notebook, page := os.path.join(folder, "cellkit.ipynb"))
        server = _Server(
            ip="127.0.0.1",
            port=port,
            token=os.environ.get("JUPYTER_TOKEN") or secrets.token_hex(24),
            config=config,
            config_file_paths=[],  # a stray voila.json must not open the page to others
            tornado_settings={
                "headers": {"Content-Security-Policy": _POLICY},
                "ws_ping_interval": 0,
            },
            log_level="ERROR",
        )
        server.browse = browse
        server.initialize([page])
        server.template_paths.insert(0, str(Path(__file__).parent))
        server.start()
