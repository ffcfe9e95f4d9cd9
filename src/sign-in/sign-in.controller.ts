import {
  Body,
  type CanActivate,
  Controller,
  Header,
  HttpCode,
  Injectable,
  Post,
  Req,
  UseGuards,
} from '@nestjs/common';
import { ApiAcceptedResponse, ApiCreatedResponse, ApiTags } from '@nestjs/swagger';
import type { FastifyRequest } from 'fastify';
import { Public } from '../auth/access.decorator';
import { JsonApi, Media } from '../http/media';
import { RequestCodeDto, RequestTokenDto, TokenDto } from './dto/sign-in.dto';
import { SignInService } from './sign-in.service';

/** A guard, so that the 404 comes before any 400 for the body. */
@Injectable()
class SignInIsOn implements CanActivate {
  constructor(private readonly signIn: SignInService) {}

  canActivate(): boolean {
    this.signIn.assertOn();
    return true;
  }
}

@ApiTags('Mail')
@Public()
@UseGuards(SignInIsOn)
@JsonApi()
@Controller('api')
export class SignInController {
  constructor(private readonly signIn: SignInService) {}

  /**
   * Ask for a code by mail
   * @throws {404} `SIGN_IN` is not set.
   * @throws {429} The address has five unused mails from the last hour, whose keys still work, or the client has 60.
   */
  @Post('sign-in')
  @HttpCode(202)
  @Media({ produces: [] })
  @ApiAcceptedResponse({ description: 'The same for every address.' })
  sendCode(@Body() { email }: RequestCodeDto, @Req() request: FastifyRequest): Promise<void> {
    return this.signIn.request({ email, client: request.ip });
  }

  /**
   * Trade a code or a key for a token
   * @throws {401} The code is wrong, used, too old, or has had five wrong tries.
   * @throws {404} `SIGN_IN` is not set.
   */
  @Post('tokens')
  @Header('cache-control', 'no-store')
  @ApiCreatedResponse({ type: TokenDto, description: 'A token for 30 days.' })
  createToken(@Body() body: RequestTokenDto): Promise<TokenDto> {
    return this.signIn.createToken(body);
  }
}
