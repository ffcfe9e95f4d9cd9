import { Hook } from '../../common/hooks';
import type { AddedField } from '../../http/added-fields';

type Loader = (ids: number[]) => Promise<Map<number, unknown>> | Map<number, unknown>;

export const EXTENDS_EVENT = new Hook<Loader, AddedField>('ExtendsEvent');

/**
 * Adds a field to every event in JSON. The method gets the ids of a page of events, and gives their values.
 * The values are cached with the event, so call `EventsService.touch()` when one changes.
 */
export function ExtendsEvent(name: string, schema: object = {}): MethodDecorator {
  return EXTENDS_EVENT.mark({ name, schema: { description: 'A module adds this field.', ...schema } });
}
