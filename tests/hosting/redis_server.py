"""Run as a script, it installs Redis if there is none and it can."""

import shutil

from tests.servers import apt_install

if __name__ == "__main__" and not shutil.which("redis-server") and not apt_install("redis-server"):
    print("There is no redis-server on the path, so the tests of the job queue will skip.")
