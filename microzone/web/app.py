"""The pages and the requests that they make."""

import shutil
import tempfile
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, JSONResponse
from starlette.background import BackgroundTask
from starlette.requests import ClientDisconnect

from microzone.errors import InputError, MicrozoneError
from microzone.web import pages
from microzone.web.accounts import draft_data, without_scratch
from microzone.web.guard import UPLOADS, guard, refusal
from microzone.web.remedies import for_page
from microzone.web.requests import (
    CityRequest,
    DraftRequest,
    FilesRequest,
    NewDraftRequest,
    ReadRequest,
    ScenarioRequest,
    WeightsRequest,
    ZonesRequest,
)
from microzone.web.tasks import Cancelled, Tasks
from microzone.web.workspace import Workspace

Work = Callable[[Request, Callable[[], Any]], Response]


def create_app(workspace: Workspace) -> FastAPI:
    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        workspace.close()

    app, tasks = FastAPI(openapi_url=None, lifespan=lifespan), Tasks()
    app.middleware("http")(guard)

    def work(request: Request, do: Callable[[], Any]) -> Response:
        try:
            with tasks.turn(request.headers.get("x-task")):
                answer = do()
        except Cancelled:
            answer = {"cancelled": True}
        return answer if isinstance(answer, Response) else JSONResponse(answer)

    @app.exception_handler(MicrozoneError)
    def mistake(request: Request, error: MicrozoneError) -> JSONResponse:
        return refusal(400, for_page(str(error)))

    @app.exception_handler(RequestValidationError)
    def malformed(request: Request, error: RequestValidationError) -> JSONResponse:
        first = error.errors()[0]
        if first["type"] == "json_invalid":
            return refusal(400, f"The request is not valid JSON, from character {first['loc'][-1] + 1}.")
        place = ".".join(map(str, first["loc"][1:])) or "The request"
        return refusal(400, f"{place}: {first['msg'].removeprefix('Value error, ')}.")

    @app.get("/")
    def start() -> HTMLResponse:
        return HTMLResponse(pages.start_page(workspace))

    @app.get("/map")
    def map_() -> HTMLResponse:
        return HTMLResponse(pages.map_page(workspace))

    @app.get("/own")
    def own() -> HTMLResponse:
        return HTMLResponse(pages.own_page())

    @app.get("/api/tasks/{name}")
    async def task(name: str) -> JSONResponse:
        return JSONResponse(asdict(tasks.named(name)))

    @app.post("/api/tasks/{name}/cancel")
    async def cancel(name: str) -> JSONResponse:
        tasks.named(name).cancelled = True
        return JSONResponse({})

    _study_routes(app, workspace, work)
    _result_routes(app, workspace, work)
    _draft_routes(app, workspace, work)
    return app


def _study_routes(app: FastAPI, workspace: Workspace, work: Work) -> None:
    @app.post("/api/city")
    def city(asked: CityRequest, request: Request) -> Response:
        return work(request, lambda: workspace.city(asked.study))

    @app.post("/api/scenario")
    def scenario(asked: ScenarioRequest, request: Request) -> Response:
        event = asked.figures if asked.event is None else asked.event
        if asked.draft is None or asked.event is None:
            return work(request, lambda: workspace.scenario(asked.study, event))
        draft = workspace.draft(asked.draft)
        file = draft.arrival(asked.event)
        try:
            return work(request, lambda: workspace.scenario(asked.study, file))
        except InputError as error:
            raise InputError(without_scratch(str(error), draft)) from None

    @app.post("/api/zones")
    def zones(asked: ZonesRequest, request: Request) -> Response:
        return work(request, lambda: workspace.zones(asked.study, asked.weights))

    @app.post("/api/weights")
    def weights(asked: WeightsRequest, request: Request) -> Response:
        return work(request, lambda: workspace.save_weights(asked.study, asked.weights))

    @app.post("/api/run")
    def run(asked: CityRequest, request: Request) -> Response:
        return work(request, lambda: workspace.run(asked.study))

    @app.post("/api/data/wanted")
    def wanted(asked: CityRequest, request: Request) -> Response:
        return work(request, lambda: workspace.wanted(asked.study))

    @app.post("/api/data/fetch")
    def fetch(asked: CityRequest, request: Request) -> Response:
        return work(request, lambda: workspace.fetch(asked.study))


def _result_routes(app: FastAPI, workspace: Workspace, work: Work) -> None:
    def sent(write: Callable[[str, Path], Path], key: str) -> FileResponse:
        scratch = Path(tempfile.mkdtemp(prefix="microzone-"))
        try:
            file = write(key, scratch)
        except BaseException:
            shutil.rmtree(scratch)
            raise
        return FileResponse(file, filename=file.name, background=BackgroundTask(shutil.rmtree, scratch))

    @app.get("/api/results/{key}")
    def folder(key: str, request: Request) -> Response:
        return work(request, lambda: sent(workspace.archive, key))

    @app.get("/api/results/{key}/brief")
    def brief(key: str, request: Request) -> Response:
        return work(request, lambda: sent(workspace.brief, key))


def _draft_routes(app: FastAPI, workspace: Workspace, work: Work) -> None:
    @app.post("/api/drafts")
    def new(asked: NewDraftRequest, request: Request) -> Response:
        return work(request, lambda: {"draft": workspace.new_draft(asked.study)})

    @app.post(UPLOADS + "{draft}")
    async def upload(draft: str, name: str, request: Request) -> Response:
        """The guard has seen its length, and the server reads no further than that."""
        path = workspace.draft(draft).arrival(name)
        try:
            with path.open("wb") as file:
                async for piece in request.stream():
                    file.write(piece)
        except (OSError, ClientDisconnect):
            path.unlink(missing_ok=True)
            return refusal(400, f"{name} did not arrive whole. Check that the disk has room, and try again.")
        return JSONResponse({})

    @app.post("/api/drafts/files")
    def take(asked: FilesRequest, request: Request) -> Response:
        return work(request, lambda: workspace.draft(asked.draft).take(asked.role, asked.names))

    @app.post("/api/drafts/read")
    def read(asked: ReadRequest, request: Request) -> Response:
        draft, chosen = workspace.draft(asked.draft), {str(role): keys for role, keys in asked.chosen.items()}
        compose = partial(
            draft.read, chosen, asked.name, asked.cell_size_m, workspace.data_dir, asked.seismic_zone
        )
        return work(request, lambda: draft_data(draft, compose()))

    @app.post("/api/drafts/save")
    def save(asked: DraftRequest, request: Request) -> Response:
        return work(request, lambda: workspace.save(asked.draft))
