import { applyDecorators } from '@nestjs/common';
import { ApiProperty } from '@nestjs/swagger';
import { Transform } from 'class-transformer';
import { customRule } from '../http/validation/custom-rule';
import { MAX_NAME_LENGTH, MAX_TAGS, tagNameFromQuery, tagNameProblem, tagNamesProblem } from './tag-name';

export function IsTagName(): PropertyDecorator {
  return applyDecorators(
    customRule('isTagName', (value) => tagNameProblem(value)),
    ApiProperty({ minLength: 1, maxLength: MAX_NAME_LENGTH }),
  );
}

/** An array of at most as many names as an event may have. Two spellings of one tag count once. */
export function AreTagNames({ isFilter = false } = {}): PropertyDecorator {
  const items = { type: 'string', minLength: 1, maxLength: MAX_NAME_LENGTH };
  return applyDecorators(
    customRule('areTagNames', (value) => tagNamesProblem(value, () => isFilter)),
    ApiProperty({ type: 'array', items, maxItems: MAX_TAGS }),
  );
}

/** For a query parameter that may be repeated. */
export function ToTagNames({ skipEmpty = false } = {}): PropertyDecorator {
  return Transform(({ value }: { value: string | string[] }) =>
    [value]
      .flat()
      .filter((text) => text || !skipEmpty)
      .map(tagNameFromQuery),
  );
}
