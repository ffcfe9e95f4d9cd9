import { ForbiddenException, Injectable, NotFoundException } from '@nestjs/common';
import { InjectRepository } from '@nestjs/typeorm';
import { Repository } from 'typeorm';
import type { Caller } from '../../../src/auth/caller';
import { Writer } from '../../../src/database/writer';
import type { CreateVenueDto, VenueDto } from './venue.dto';
import { Venue } from './venue.entity';

const toVenueDto = ({ id, name }: Venue): VenueDto => ({ id, name });

@Injectable()
export class VenuesService {
  constructor(
    @InjectRepository(Venue) private readonly venues: Repository<Venue>,
    private readonly writer: Writer,
  ) {}

  async findOne(id: number): Promise<VenueDto> {
    const venue = await this.venues.findOneBy({ id });
    if (!venue) throw new NotFoundException(`no venue has id ${id}`);
    return toVenueDto(venue);
  }

  async create({ name }: CreateVenueDto): Promise<VenueDto> {
    return toVenueDto(await this.writer.write((tx) => tx.save(Venue, { name })));
  }

  async remove(id: number, caller: Caller): Promise<void> {
    await this.findOne(id);
    if (!caller.isAdmin) throw new ForbiddenException('only an admin may delete a venue');
    await this.writer.write((tx) => tx.delete(Venue, { id }));
  }
}
