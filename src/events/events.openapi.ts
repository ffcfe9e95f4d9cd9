import { applyDecorators } from '@nestjs/common';
import { ApiBody, ApiHeader, ApiResponse } from '@nestjs/swagger';
import { header, LOCATION_HEADER } from '../http/api-docs';
import { MAX_KEY_LENGTH } from '../http/idempotency-key.param';
import { EventDto } from './dto/event.dto';
import { UpdateEventDto } from './dto/update-event.dto';

// The longer OpenAPI decorators of the events' routes, kept apart so that the controllers stay readable.

export const ETAG = { ETag: header('Changes whenever the JSON of the event does.') };

export function ApiEvent(description: string): MethodDecorator {
  return ApiResponse({ status: 200, type: EventDto, description, headers: ETAG });
}

export function ApiIfMatch(resource = 'event'): MethodDecorator {
  return applyDecorators(
    ApiHeader({
      name: 'If-Match',
      description: `Go ahead only if the ${resource} still has one of these ETags. \`*\` matches any.`,
    }),
    ApiResponse({ status: 412, description: `The ${resource} has another ETag. Nothing was written.` }),
  );
}

export function ApiIdempotentCreation(): MethodDecorator {
  return applyDecorators(
    ApiHeader({
      name: 'Idempotency-Key',
      description: 'Makes a retry safe: for 24 hours, a repeat gets the first response and creates nothing.',
      schema: { type: 'string', minLength: 1, maxLength: MAX_KEY_LENGTH },
    }),
    ApiResponse({
      status: 201,
      type: EventDto,
      description: 'The new event. It is on disk.',
      headers: {
        ...LOCATION_HEADER,
        ...ETAG,
        'Idempotent-Replayed': header('`true` on the answer to a repeat.'),
      },
    }),
    ApiResponse({ status: 409, description: 'The caller erased themselves while the request ran.' }),
    ApiResponse({ status: 422, description: 'The `Idempotency-Key` came with another body before.' }),
  );
}

export function ApiEventChanges(): MethodDecorator {
  return ApiBody({
    type: UpdateEventDto,
    examples: {
      move: { summary: 'Change two fields', value: { location: 'Town Hall, Vienna', capacity: 60 } },
      clear: { summary: 'Clear a field', value: { url: null } },
    },
  });
}
