import { Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { SettingsModule } from '../../../src/config/settings.module';
import { EventsModule } from '../../../src/events/events.module';
import { Venue } from './venue.entity';
import { VenueBookings } from './venue-bookings';
import { VenuesController } from './venues.controller';
import { VenuesService } from './venues.service';
import { VenuesSettings } from './venues.settings';

@Module({
  imports: [TypeOrmModule.forFeature([Venue]), SettingsModule.forFeature(VenuesSettings), EventsModule],
  controllers: [VenuesController],
  providers: [VenuesService, VenueBookings],
})
export class VenuesModule {}
