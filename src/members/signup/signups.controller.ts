import { Body, Controller, Delete, Get, Header, HttpCode, Put } from '@nestjs/common';
import { ApiNoContentResponse, ApiOkResponse, ApiTags } from '@nestjs/swagger';
import { Public } from '../../auth/access.decorator';
import { type Caller, CurrentCaller } from '../../auth/caller';
import { Id } from '../../http/id.param';
import { JsonApi } from '../../http/media';
import { SaveSignupDto, SignupDto } from '../dto/signup.dto';
import { SignupsService } from './signups.service';

@ApiTags('Members')
@JsonApi()
@Controller('api')
export class SignupsController {
  constructor(private readonly signups: SignupsService) {}

  /**
   * Get an event's questions and note
   * @remarks A date of a series has those of the series, unless it has its own.
   * @throws {404} No event has this id.
   */
  @Get('events/:id/signup')
  @Public()
  @Header('cache-control', 'private, no-store')
  @ApiOkResponse({ type: SignupDto, description: 'The questions, and the note if you may read it.' })
  findOne(@Id('event') id: number, @CurrentCaller() caller: Caller): Promise<SignupDto> {
    return this.signups.findOne(id, caller);
  }

  /**
   * Set an event's questions and note
   * @remarks Stored answers stay. A new note is mailed to the members who have a seat.
   * @throws {403} The caller does not manage the event.
   * @throws {404} No event has this id.
   */
  @Put('events/:id/signup')
  @ApiOkResponse({ type: SignupDto, description: 'What is now stored.' })
  save(
    @Id('event') id: number,
    @Body() body: SaveSignupDto,
    @CurrentCaller() caller: Caller,
  ): Promise<SignupDto> {
    return this.signups.save(id, body, caller);
  }

  /**
   * Remove an event's questions and note
   * @throws {403} The caller does not manage the event.
   * @throws {404} No event has this id.
   */
  @Delete('events/:id/signup')
  @HttpCode(204)
  @ApiNoContentResponse({ description: "They are removed. A date of a series has the series' again." })
  remove(@Id('event') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.signups.remove(id, caller);
  }

  /**
   * Get a series' questions and note
   * @throws {404} No series has this id.
   */
  @Get('series/:id/signup')
  @Public()
  @Header('cache-control', 'private, no-store')
  @ApiOkResponse({ type: SignupDto, description: "The questions, and for the series' managers the note." })
  findForSeries(@Id('series') id: number, @CurrentCaller() caller: Caller): Promise<SignupDto> {
    return this.signups.findForSeries(id, caller);
  }

  /**
   * Set a series' questions and note
   * @remarks They apply to each date that has none of its own.
   * @throws {403} Only the series' owner or an admin may do this.
   * @throws {404} No series has this id.
   */
  @Put('series/:id/signup')
  @ApiOkResponse({ type: SignupDto, description: 'What is now stored.' })
  saveForSeries(
    @Id('series') id: number,
    @Body() body: SaveSignupDto,
    @CurrentCaller() caller: Caller,
  ): Promise<SignupDto> {
    return this.signups.saveForSeries(id, body, caller);
  }

  /**
   * Remove a series' questions and note
   * @throws {403} Only the series' owner or an admin may do this.
   * @throws {404} No series has this id.
   */
  @Delete('series/:id/signup')
  @HttpCode(204)
  @ApiNoContentResponse({ description: 'They are removed. Dates keep their own.' })
  removeForSeries(@Id('series') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.signups.removeForSeries(id, caller);
  }
}
