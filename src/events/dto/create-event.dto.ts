import { ApiSchema } from '@nestjs/swagger';
import { IsIn, IsOptional, ValidateIf } from 'class-validator';
import { IgnoreAddedFields } from '../../http/added-fields';
import { ONE_OF } from '../../http/validation/custom-rule';
import { fieldsOf, IgnoreFields } from '../../http/validation/dto-fields';
import { IsIntBetween } from '../../http/validation/is-integer.decorator';
import { IsJsonObject } from '../../http/validation/is-json-object.decorator';
import { IsText } from '../../http/validation/is-text.decorator';
import { EmptyAsNull, Trim } from '../../http/validation/transforms';
import { AreTagNames } from '../../tags/tag.validators';
import { type EventStatus, STATUSES } from '../event-status';
import { EXTENDS_EVENT } from '../extensions/extends-event.decorator';
import { IsEndOfEvent, IsEventDate, IsIanaZone, IsJoiningTime, IsWebAddress } from './event.validators';

export const READ_ONLY_FIELDS = [
  'id',
  'uid',
  'going',
  'waitlisted',
  'createdAt',
  'updatedAt',
  'links',
  'startsAt',
  'endsAt',
  'seriesId',
  'membership',
] as const;

/** The body of POST and PUT. It is the one list of an event's fields, which series, drafts, imports and sheets follow. */
@ApiSchema({ name: 'NewEvent' })
@IgnoreFields(...READ_ONLY_FIELDS)
@IgnoreAddedFields(EXTENDS_EVENT)
export class CreateEventDto {
  /**
   * Trimmed, and without control characters.
   * @example "Halloween Hackathon!"
   */
  @Trim()
  @IsText({ min: 'TITLE_MIN_LENGTH', max: 100, singleLine: true })
  title: string;

  /**
   * May be empty. Kept as it is sent.
   * @example "An evening of open-source contributions"
   */
  @IsText({
    max: 'DESCRIPTION_MAX_LENGTH',
    lengthMessage: (max) => `must be less than ${max + 1} characters in length`,
  })
  description: string;

  /**
   * A day (`2020-10-31`), an instant (`2020-10-31T18:00:00+01:00`), or a time in `timeZone`.
   * @example "2020-10-31T18:00"
   */
  @IsEventDate()
  date: string;

  /**
   * A day or a time, as `date` is, and not before it. A day is the last one, included.
   * @example "2020-10-31T23:00"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsEndOfEvent()
  endDate?: string | null;

  /**
   * An IANA name.
   * @example "Europe/Vienna"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsIanaZone()
  timeZone?: string | null;

  /**
   * Where it takes place.
   * @example "Main Library, Vienna"
   */
  @IsOptional()
  @IsText({ max: 300 })
  location?: string | null;

  /**
   * An http or https address.
   * @example "https://example.com/hackathon"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsText({ max: 2000, singleLine: true })
  @IsWebAddress()
  url?: string | null;

  /**
   * The number of seats. Those who join after that are waitlisted.
   * @example 40
   */
  @IsOptional()
  @IsIntBetween(1, 1_000_000)
  capacity?: number | null;

  /**
   * Names. Tags that do not exist yet are created.
   * @example ["Open Source"]
   */
  @IsOptional()
  @Trim()
  @AreTagNames()
  tags?: string[] | null;

  /** `scheduled` for a new event. A PUT that leaves it out keeps it. */
  @ValidateIf((_dto, value) => value !== undefined)
  @IsIn(STATUSES, ONE_OF)
  status?: EventStatus;

  /**
   * When joining opens: a day, a time, or days or hours before the start (`-14d`, `-2h`). A PUT that leaves it out keeps it.
   * @example "2020-10-01"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsJoiningTime()
  joinFrom?: string | null;

  /**
   * When joining closes: as `joinFrom`, or `start`. A day is included whole. A PUT that leaves it out keeps it.
   * @example "start"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsJoiningTime({ orStart: true })
  joinUntil?: string | null;

  /**
   * The http or https address of a picture. A PUT that leaves it out keeps it.
   * @example "https://example.com/hackathon.jpg"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsText({ max: 2000, singleLine: true })
  @IsWebAddress()
  imageUrl?: string | null;

  /**
   * A remark on the status, such as why the event is cancelled. A PUT that leaves it out keeps it.
   * @example "We go ahead in any weather"
   */
  @IsOptional()
  @EmptyAsNull()
  @IsText({ max: 500 })
  statusNote?: string | null;

  /** A JSON object of up to 4 KB for a client's own use. It is public. A PUT that leaves it out keeps it. */
  @IsOptional()
  @IsJsonObject({ maxBytes: 4096 })
  metadata?: object | null;
}

export const EVENT_FIELDS = fieldsOf(CreateEventDto);

export type EventField = keyof CreateEventDto;

export type EventFields = Required<CreateEventDto>;

/** Every field, with its default for those that were left out. */
export function withAllFields(dto: CreateEventDto): EventFields {
  const fields: Record<string, unknown> = {};
  for (const name of EVENT_FIELDS) fields[name] = dto[name] ?? null;
  fields.status ??= 'scheduled';
  return fields as EventFields;
}

/** A PUT clears only these fields when it leaves them out. Older clients do not know the others, and must not clear them. */
export const CLEARED_BY_PUT = ['endDate', 'timeZone', 'location', 'url', 'capacity', 'tags'] as const;
