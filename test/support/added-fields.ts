import { Hooks } from '../../src/common/hooks';
import { EXTENDS_EVENT } from '../../src/events/extensions/extends-event.decorator';
import type { Service } from './site';

/** The names that a team's own modules add to events, for the tests that spell out a whole event. */
export function addedFieldsOf({ app }: Service) {
  return app
    .get(Hooks)
    .of(EXTENDS_EVENT)
    .map(({ options }) => options.name);
}
