import { Controller, Get, Header, HttpCode, Param, Post } from '@nestjs/common';
import { ApiOkResponse, ApiParam, ApiTags } from '@nestjs/swagger';
import { Public } from '../../auth/access.decorator';
import { textContent } from '../../http/api-docs';
import { JsonApi, Media } from '../../http/media';
import { PreferencesService } from './preferences.service';

const HTML = 'text/html; charset=utf-8';
/** RFC 8058 allows both. The body says nothing that the address does not. */
const FORMS = ['application/x-www-form-urlencoded', 'multipart/form-data'];
const KEY = { name: 'key', description: "From a mail's `List-Unsubscribe`." };

const page = (body: string): string =>
  `<!doctype html><html lang="en"><meta name="viewport" content="width=device-width"><title>Mail about events</title>${body}</html>`;

@ApiTags('Mail')
@JsonApi()
@Controller('api')
export class PreferencesController {
  constructor(private readonly preferences: PreferencesService) {}

  /**
   * Show the button that stops mail
   * @remarks It changes nothing, since mail scanners follow links.
   * @throws {404} Nobody has this key.
   */
  @Get('unsubscribe/:key')
  @Public()
  @Media({ produces: [] })
  @Header('content-type', HTML)
  @ApiParam(KEY)
  @ApiOkResponse({ description: 'A page with a form.', content: textContent(['text/html']) })
  async button(@Param('key') key: string): Promise<string> {
    await this.preferences.personWithKey(key);
    return page(
      '<form method="post"><button name="List-Unsubscribe" value="One-Click">Stop mail about events</button></form>',
    );
  }

  /**
   * Stop mail, with one click
   * @throws {404} Nobody has this key.
   */
  @Post('unsubscribe/:key')
  @Public()
  @HttpCode(200)
  @Media({ produces: [], files: FORMS })
  @Header('content-type', HTML)
  @ApiParam(KEY)
  @ApiOkResponse({ description: 'Mail has stopped.', content: textContent(['text/html']) })
  async unsubscribe(@Param('key') key: string): Promise<string> {
    await this.preferences.change(await this.preferences.personWithKey(key), false);
    return page('<p>You will get no more mail about events.</p>');
  }
}
