"""The files of a page, under a content security policy."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import Response
from starlette.staticfiles import StaticFiles


class StaticFolders:
    def __init__(self, *folders: Path, policy: str) -> None:
        self._files = StaticFiles()
        self._files.all_directories = list(folders)
        self._headers = {
            "Content-Security-Policy": policy,
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "no-referrer",
            # Always revalidated, so that a browser never mixes the modules of two releases.
            "Cache-Control": "no-cache",
        }

    async def serve(self, request: Request) -> Response:
        """The file that the route's `name` gives, from the first folder that has it."""
        name = request.path_params.get("name", "index.html")
        response = await self._files.get_response(name, request.scope)
        response.headers.update(self._headers)
        if name.endswith(".js"):
            # Some systems register another type for these, which browsers refuse to run.
            response.headers["Content-Type"] = "text/javascript; charset=utf-8"
        return response
