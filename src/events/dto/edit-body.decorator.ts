import { createParamDecorator, Injectable, type ArgumentMetadata, type PipeTransform } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import { capitalise, characterCount, textProblem } from '../../common/text';
import { Settings } from '../../config/settings';
import { MAX_ID } from '../../database/dialect';
import { InvalidFieldsException } from '../../http/validation/invalid-fields.exception';
import { trimmed } from '../../http/validation/transforms';
import { FieldValidationPipe } from '../../http/validation/validation.pipe';
import { tagNamesProblem } from '../../tags/tag-name';
import { EventsSettings, LONGEST_DESCRIPTION } from '../events.settings';
import { EventCache } from '../finding/event-cache';
import type { EventDto } from './event.dto';

type Edit = Pick<FastifyRequest<{ Params: { id: string } }>, 'body' | 'params'>;

/**
 * Placeholders that pass validation under any settings. They replace the stored texts that are exempt from the limits.
 */
const STAND_INS = { title: 'x'.repeat(100), description: '', location: '', tags: [] };

/**
 * An import may store texts that are longer or shorter than a request may send. An edit that sends them back
 * must still pass.
 */
@Injectable()
class StoredTextPipe implements PipeTransform<Edit> {
  constructor(
    private readonly validation: FieldValidationPipe,
    private readonly events: EventCache,
    private readonly limits: EventsSettings,
    private readonly settings: Settings,
  ) {}

  async transform({ body, params }: Edit, { metatype }: ArgumentMetadata): Promise<unknown> {
    const validate = (fields: unknown): Promise<unknown> =>
      this.validation.transform(fields, { type: 'body', metatype });
    try {
      return await validate(body);
    } catch (error) {
      const id = Number(params.id);
      const event = Number.isInteger(id) && id >= 1 && id <= MAX_ID && (await this.events.findOne(id));
      if (!(error instanceof InvalidFieldsException) || !event) throw error;
      const [checked, excused] = [{ ...(body as Record<string, unknown>) }, {} as Record<string, unknown>];
      for (const [name, value] of Object.entries(checked)) {
        const field = name.toLowerCase() as keyof typeof STAND_INS;
        if (!Object.hasOwn(STAND_INS, field) || !this.isExcused(event, field, value)) continue;
        [checked[name], excused[field]] = [STAND_INS[field], field === 'tags' ? trimmed(value) : value];
      }
      const isExcused = ([name, message]: [string, string]): boolean =>
        Object.keys(excused).map(capitalise).includes(name) && !message.includes('only once');
      const others = error.problems.filter((problem) => !isExcused(problem));
      if (others.length > 0) throw new InvalidFieldsException(others);
      return Object.assign((await validate(checked)) as object, excused);
    }
  }

  private isExcused(event: EventDto, field: keyof typeof STAND_INS, value: unknown): boolean {
    if (field === 'tags') return !tagNamesProblem(trimmed(value), (name) => event.tags.includes(name));
    if (value === event[field]) return true;
    const isLong =
      characterCount(event.description) > this.limits.DESCRIPTION_MAX_LENGTH &&
      !this.settings.isGiven('DESCRIPTION_MAX_LENGTH');
    return field === 'description' && isLong && !textProblem(value, { max: LONGEST_DESCRIPTION });
  }
}

const RequestParts = createParamDecorator((_data: unknown, context): Edit =>
  context.switchToHttp().getRequest(),
);

/**
 * Replaces `@Body()` for PUT and PATCH. It also accepts the texts that the event with the path's `:id` already
 * has.
 */
export const EditBody = (): ParameterDecorator => RequestParts(StoredTextPipe);
