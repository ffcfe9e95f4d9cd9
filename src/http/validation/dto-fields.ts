import type { Type } from '@nestjs/common';
import { getMetadataStorage } from 'class-validator';
import { redact } from '../../common/redact';
import { capitalise } from '../../common/text';
import { repeatedNamesOf } from '../body/json-body';
import type { FieldProblem } from './invalid-fields.exception';
import { IS_JSON_OBJECT } from './is-json-object.decorator';

const IGNORED = Symbol('ignored fields');
const REFUSES_UNKNOWN = Symbol('refuses unknown parameters');

type Fields = Record<string, unknown>;

export interface Shape {
  fields: string[];
  /** The fields that have `@IsJsonObject()`. */
  jsonFields: string[];
  byLowerCase: Map<string, string>;
  ignored: Set<string>;
  refusesUnknown: boolean;
}

interface Matched {
  known: Fields;
  problems: FieldProblem[];
}

/** Names response fields that are ignored in a request, so that a client can send back what it received. */
export function IgnoreFields(...names: readonly string[]): ClassDecorator {
  return Reflect.metadata(IGNORED, names);
}

/** Marks a query whose unknown parameters are refused, because ignoring a misspelt one would do harm. */
export function RefuseUnknownParameters(): ClassDecorator {
  return Reflect.metadata(REFUSES_UNKNOWN, true);
}

function rulesOf(dto: Type<object>): { name?: string; propertyName: string }[] {
  return getMetadataStorage().getTargetValidationMetadatas(dto, '', true, false);
}

/** The fields that have a rule, in the order of the class. */
export function fieldsOf<Dto extends object>(dto: Type<Dto>): (keyof Dto & string)[] {
  return [...new Set(rulesOf(dto).map((rule) => rule.propertyName as keyof Dto & string))];
}

const shapes = new WeakMap<Type, Shape>();

export function shapeOf(dto: Type<object>): Shape {
  let shape = shapes.get(dto);
  if (!shape) {
    const fields: string[] = fieldsOf(dto);
    const ignored = (Reflect.getMetadata(IGNORED, dto) as string[] | undefined) ?? [];
    shape = {
      fields,
      jsonFields: rulesOf(dto).flatMap((rule) => (rule.name === IS_JSON_OBJECT ? rule.propertyName : [])),
      byLowerCase: new Map(fields.map((field) => [field.toLowerCase(), field])),
      ignored: new Set(ignored.map((name) => name.toLowerCase())),
      refusesUnknown: Reflect.hasMetadata(REFUSES_UNKNOWN, dto),
    };
    shapes.set(dto, shape);
  }
  return shape;
}

/** Names match in any letter case. An unknown one is refused here, because Nest's whitelist lets `constructor` through. */
export function matchBodyNames({ fields, byLowerCase, ignored }: Shape, body: Fields): Matched {
  const matched: Matched = { known: {}, problems: [] };
  const repeated = repeatedNamesOf(body);
  for (const [name, value] of Object.entries(body)) {
    const field = byLowerCase.get(name.toLowerCase());
    if (field === undefined) {
      if (!ignored.has(name.toLowerCase()))
        matched.problems.push([redact(name), `is not a known field; use ${fields.join(', ')}`]);
    } else if (Object.hasOwn(matched.known, field) || repeated.includes(name)) {
      matched.problems.push([capitalise(field), 'must be sent only once, in whatever letter case']);
    } else {
      matched.known[field] = value;
    }
  }
  return matched;
}

/** Names of a query or a path match exactly, and an unknown name is ignored. */
export function matchParameterNames({ fields, refusesUnknown }: Shape, parameters: Fields): Matched {
  const matched: Matched = { known: {}, problems: [] };
  for (const [name, value] of Object.entries(parameters)) {
    if (fields.includes(name)) matched.known[name] = value;
    else if (refusesUnknown)
      matched.problems.push([redact(name), `is not a known parameter; use ${fields.join(', ')}`]);
  }
  return matched;
}
