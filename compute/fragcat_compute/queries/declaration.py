"""What a query is: an input model, a result model and a function over records."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from pydantic import Field, ValidationError

from fragcat_catalog.errors import InputError, Message
from fragcat_catalog.fields import Frozen, Name
from fragcat_catalog.ids import RecordReference
from fragcat_catalog.inputs import Asked, Inputs
from fragcat_catalog.reading import Reader
from fragcat_catalog.records import Record
from fragcat_catalog.text import _, message_of
from fragcat_catalog.validating import validated
from fragcat_catalog.version import VERSION
from fragcat_compute.errors import CalculationError
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.earlier_rules import EarlierRules


class QueryInput(Inputs):
    pin: Annotated[tuple[RecordReference, ...], Field(max_length=500)] = ()
    """Revisions to use in place of the latest ones. Pass a result's `records` to repeat it."""
    release: Annotated[Name | None, Asked(_("As of release"), blank=_("now"))] = None
    """Use the catalog as it was in this release."""


def context_of(reader: Reader, request: QueryInput, pins: Sequence[str]) -> Context:
    earlier = request.earlier_rule if isinstance(request, EarlierRules) else ()
    return Context(reader.as_of(request.release), pins, earlier)


class QueryResult(Frozen):
    records: list[str] = Field(default_factory=list)
    """The pinned revisions that the result came from."""
    warnings: list[Message] = Field(default_factory=list)
    fragcat_version: str = VERSION
    """The version of fragcat that made the result."""


class RecordMaker(QueryResult):
    record: Record
    """A record to keep, with its lineage. Save it like any other content."""


class RecordsMaker(QueryResult):
    """A result with any number of records to keep."""

    def made(self) -> dict[str, Record]:
        """Each record, by what to add to the id that they are saved under, or by ''."""
        raise NotImplementedError


def _is_out_of_range(error: ArithmeticError | ValidationError) -> bool:
    if isinstance(error, ArithmeticError):
        return True
    return any(fault["type"] == "finite_number" for fault in error.errors())


Request = TypeVar("Request", bound=QueryInput)
Result = TypeVar("Result", bound=QueryResult)


@dataclass(frozen=True)
class Query(Generic[Request, Result]):
    summary: str
    inputs: type[Request]
    result: type[Result]
    answer: Callable[[Context, Request], Result]
    example: Mapping[str, Any]
    """Inputs that work. The command's help, the API's document and the page all show them."""
    arguments: tuple[str, ...] = ()
    """The inputs that a command and a Python method take by position."""

    def run(self, reader: Reader, inputs: Request | Mapping[str, Any]) -> Result:
        request = validated(self.inputs, inputs)
        context = context_of(reader, request, request.pin)
        try:
            result = self.answer(context, request)
        except CalculationError as error:
            raise InputError(message_of(error)) from None
        except (ArithmeticError, ValidationError) as error:
            if not _is_out_of_range(error):
                raise
            raise InputError(
                _(
                    "A number in the request or in its records is so large or so small that the "
                    "result is not finite. Check the values and their units."
                )
            ) from error
        return result.model_copy(update={"records": context.records, "warnings": context.warnings})
