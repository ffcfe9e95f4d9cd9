import { Body, Controller, Delete, Get, Post } from '@nestjs/common';
import { ApiCreatedResponse, ApiOkResponse } from '@nestjs/swagger';
import { Public } from '../../../src/auth/access.decorator';
import { type Caller, CurrentCaller } from '../../../src/auth/caller';
import { ApiRoute } from '../../../src/http/api-docs';
import { Id } from '../../../src/http/id.param';
import { NoContent } from '../../../src/http/media';
import { CreateVenueDto, VenueDto } from './venue.dto';
import { VenuesService } from './venues.service';

const NO_VENUE = { 404: 'No venue has this id.' };

@Controller('api/venues')
export class VenuesController {
  constructor(private readonly venues: VenuesService) {}

  @Post()
  @ApiRoute('Create a venue')
  @ApiCreatedResponse({ type: VenueDto, description: 'The new venue.' })
  create(@Body() body: CreateVenueDto): Promise<VenueDto> {
    return this.venues.create(body);
  }

  @Get(':id')
  @Public()
  @ApiRoute('Get a venue', NO_VENUE)
  @ApiOkResponse({ type: VenueDto, description: 'The venue.' })
  findOne(@Id('venue') id: number): Promise<VenueDto> {
    return this.venues.findOne(id);
  }

  @Delete(':id')
  @ApiRoute('Delete a venue', { ...NO_VENUE, 403: 'Only an admin may do this.' })
  @NoContent('The venue is gone.')
  remove(@Id('venue') id: number, @CurrentCaller() caller: Caller): Promise<void> {
    return this.venues.remove(id, caller);
  }
}
