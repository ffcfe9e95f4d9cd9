import { Body, Controller, Get, Param, ParseIntPipe, Post } from '@nestjs/common';
import { Public } from '../../../src/auth/access.decorator';
import { CreateVenueDto } from './create-venue.dto';
import { Venue } from './venue.entity';
import { VenuesService } from './venues.service';

@Controller('api/venues')
export class VenuesController {
  constructor(private readonly venues: VenuesService) {}

  /** Create a venue */
  @Post()
  create(@Body() body: CreateVenueDto): Promise<Venue> {
    return this.venues.create(body);
  }

  /**
   * Get a venue
   * @throws {404} No venue has this id.
   */
  @Get(':id')
  @Public()
  findOne(@Param('id', ParseIntPipe) id: number): Promise<Venue> {
    return this.venues.findOne(id);
  }
}
