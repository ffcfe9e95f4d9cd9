import { Injectable } from '@nestjs/common';
import { ConfigService } from '@nestjs/config';
import { characterCount, isStorable } from '../../common/text';
import { CreateEventDto, EVENT_FIELDS } from '../../events/dto/create-event.dto';
import { DATE_FORMS, parseEventDate } from '../../events/time/event-date';
import { FieldValidationPipe } from '../../http/validation/validation.pipe';
import { type FieldProblem, InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import type { CheckedRow } from '../matching/checked-row';
import type { ImportRow } from '../reading/file-content';

type Fields = CheckedRow['fields'];

/** Puts a row through the DTO of `POST /api/events`. Returns the fields that it has, or what is wrong. */
@Injectable()
export class RowChecker {
  constructor(
    private readonly pipe: FieldValidationPipe,
    private readonly config: ConfigService,
  ) {}

  async check(row: ImportRow, extraTags: string[]): Promise<Fields | string> {
    if (row.problem) return row.problem;
    if (row.legacyId !== undefined) return checkLegacy(row.fields as Fields, extraTags);
    const { tags = [] } = row.fields;
    const body: Record<string, unknown> = { description: '' };
    for (const field of EVENT_FIELDS) if (row.fields[field] !== undefined) body[field] = row.fields[field];
    if (Array.isArray(tags) && extraTags.length > 0) body.tags = [...(tags as unknown[]), ...extraTags];
    try {
      const dto = (await this.pipe.transform(body, {
        type: 'body',
        metatype: CreateEventDto,
      })) as CreateEventDto;
      if (row.fields.description === undefined) delete body.description;
      for (const field of EVENT_FIELDS) if (field in body) body[field] = dto[field];
      return body as Fields;
    } catch (error) {
      if (!(error instanceof InvalidFieldsException)) throw error;
      return error.problems.map((problem) => problem.join(' ') + this.hint(problem, body)).join('. ');
    }
  }

  private hint([field, message]: FieldProblem, { title }: Record<string, unknown>): string {
    if (!message.endsWith('in length')) return '';
    if (field === 'Description') return '; DESCRIPTION_MAX_LENGTH sets the maximum';
    const isShort =
      field === 'Title' &&
      characterCount(String(title).trim()) < this.config.getOrThrow<number>('TITLE_MIN_LENGTH');
    return isShort ? '; TITLE_MIN_LENGTH sets the minimum' : '';
  }
}

/** The ASP.NET service's rows are kept whatever their length, so only what cannot be stored is refused. */
function checkLegacy({ title, description = '', date }: Fields, tags: string[]): Fields | string {
  const standard = parseEventDate(String(date))?.text;
  if (!standard) return `Date must be ${DATE_FORMS}`;
  if (!isStorable(title + description)) return 'Title and Description must not contain NUL';
  return { title, description, date: standard, tags };
}
