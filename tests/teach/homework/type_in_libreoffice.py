"""Type answers into workbooks through LibreOffice's own input, as a student does, and save them.

This runs on the Python that has LibreOffice's module `uno`, and needs no cellkit. It reads a JSON
list of jobs from its input: [source, {cell: text}, {target: export filter}].
"""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from concurrent.futures import Future
from pathlib import Path

import uno
import unohelper
from com.sun.star.awt import XCallback
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(address):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    for _ in range(600):
        try:
            return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    sys.exit("LibreOffice did not start")


def work(services, desktop, source, entries, targets):
    book = desktop.loadComponentFromURL(Path(source).as_uri(), "_blank", 0, options(Hidden=True))
    send = services.createInstance("com.sun.star.frame.DispatchHelper").executeDispatch
    frame = book.CurrentController.Frame
    for cell, text in entries.items():
        send(frame, ".uno:GoToCell", "", 0, options(ToPoint=f"Questions.{cell}"))
        send(frame, ".uno:EnterString", "", 0, options(StringName=text))
    for target, kind in targets.items():
        book.storeToURL(Path(target).as_uri(), options(FilterName=kind))
    book.close(True)


class Typist(unohelper.Base, XCallback):
    """Works on LibreOffice's main thread. From any other, a build with no GUI may crash."""

    def __init__(self, services, jobs):
        self.services = services
        self.jobs = jobs
        self.done = Future()

    def notify(self, _):
        try:
            desktop = self.services.createInstance("com.sun.star.frame.Desktop")
            self.done.set_result([work(self.services, desktop, *job) for job in self.jobs])
        except Exception as error:
            self.done.set_exception(error)


if __name__ == "__main__":
    address = f"pipe,name={uuid.uuid4().hex};urp;"
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        installation = f"-env:UserInstallation={Path(profile).as_uri()}"
        command = ["soffice", installation, "--headless", f"--accept={address}"]
        office = subprocess.Popen(command, start_new_session=True)
        try:
            services = connect(address).ServiceManager
            typist = Typist(services, json.load(sys.stdin))
            services.createInstance("com.sun.star.awt.AsyncCallback").addCallback(typist, None)
            typist.done.result(timeout=200)
        finally:
            os.killpg(office.pid, signal.SIGKILL)
            office.wait()
