import { readFile } from 'node:fs/promises';
import { Controller, Get, Header, NotFoundException, Param, Req, Res } from '@nestjs/common';
import { ApiExcludeEndpoint, ApiOkResponse, ApiTags, type OpenAPIObject } from '@nestjs/swagger';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { Public } from '../auth/access.decorator';
import { textContent } from '../http/api-docs';
import { JsonApi, Media } from '../http/media';
import { OpenApiService } from './openapi.service';
import { ASSET_TYPES, PAGE, PAGE_POLICY } from './swagger-page';

/** Serves Swagger UI. At `/`, `SwaggerModule.setup()` would treat every unknown path as a file, and bypass the guard. */
@ApiTags('Service')
@Public()
@JsonApi()
@Controller()
export class OpenApiController {
  constructor(private readonly openApi: OpenApiService) {}

  /** Show this page */
  @Get()
  @Media({ produces: ['text/html'] })
  @Header('content-type', 'text/html; charset=utf-8')
  @Header('content-security-policy', PAGE_POLICY)
  @ApiOkResponse({ description: 'Swagger UI.', content: textContent(['text/html']) })
  page(): string {
    return PAGE;
  }

  /** With `SITE=on`, `/` is the list of events, and Swagger UI has only this address. */
  @Get('swagger')
  @Media({ produces: ['text/html'] })
  @Header('content-type', 'text/html; charset=utf-8')
  @Header('content-security-policy', PAGE_POLICY)
  @ApiExcludeEndpoint()
  pageAtOwnPath(@Req() { url }: FastifyRequest): string {
    // The page's addresses are relative, so after a trailing slash they must not repeat the folder.
    return /^\/swagger\//i.test(url) ? PAGE.replace(/(?<=["'])swagger\//g, '') : PAGE;
  }

  /** Get the OpenAPI document */
  @Get('swagger/v1/swagger.json')
  @ApiOkResponse({ description: 'OpenAPI 3, with the limits of this instance.', schema: { type: 'object' } })
  document(): OpenAPIObject {
    return this.openApi.document();
  }

  @Get('swagger/ui/:file')
  @Media({ produces: [] })
  @ApiExcludeEndpoint()
  asset(@Param('file') file: string, @Res({ passthrough: true }) reply: FastifyReply): Promise<Buffer> {
    const name = file.toLowerCase();
    const type = ASSET_TYPES.get(name);
    if (!type) throw new NotFoundException('the documentation has no such file');
    reply.type(type).header('cache-control', 'max-age=3600');
    return readFile(require.resolve(`swagger-ui-dist/${name}`));
  }
}
