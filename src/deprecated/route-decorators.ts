import { applyDecorators, HttpCode, Res } from '@nestjs/common';
import { ApiNoContentResponse, ApiOperation, ApiResponse } from '@nestjs/swagger';

/** @deprecated Give the method a doc comment, with `@throws {404} …` for its errors. */
export function ApiRoute(
  summary: string,
  errors: Record<number, string> = {},
  description?: string,
): MethodDecorator {
  const responses = Object.entries(errors).map(([status, text]) =>
    ApiResponse({ status: Number(status), description: text }),
  );
  return applyDecorators(ApiOperation({ summary, description }), ...responses);
}

/** @deprecated Use `@HttpCode(204)` and `@ApiNoContentResponse()`. */
export function NoContent(description: string): MethodDecorator {
  return applyDecorators(HttpCode(204), ApiNoContentResponse({ description }));
}

/** @deprecated Use `@Res({ passthrough: true })`. */
export const Reply = (): ParameterDecorator => Res({ passthrough: true });
