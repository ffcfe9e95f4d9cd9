import type { ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import { Hook } from '../common/hooks';
import type { AddedField } from '../http/added-fields';

export const FILTERS_PEOPLE = new Hook<() => SelectQueryBuilder<ObjectLiteral>, AddedField>('FiltersPeople');

/**
 * Adds the filter `?name=true` to `GET /api/people`. The method returns a query builder that selects the ids of
 * the people for whom the filter holds. `?name=false` lists everyone else.
 */
export function FiltersPeople(name: string, description: string): MethodDecorator {
  return FILTERS_PEOPLE.mark({ name, schema: { type: 'boolean', description } });
}
