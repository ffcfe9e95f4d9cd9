import { Injectable } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { Change } from '../../../src/changes/change';
import { OnChange } from '../../../src/changes/following/on-change.decorator';
import { Venue } from './venue.entity';

@Injectable()
export class VenueBookings {
  constructor(@InjectRepository(Venue) private readonly venues: Repository<Venue>) {}

  @OnChange('venue-bookings')
  async freeVenue({ type, eventId }: Change): Promise<void> {
    if (type === 'event.cancelled') await this.venues.update({ eventId }, { eventId: null });
  }
}
