import { Global, Module } from '@nestjs/common';
import { TypeOrmModule } from '@nestjs/typeorm';
import { LeaseState } from './lease-state.entity';
import { Leases } from './leases';
import { Scheduler } from './scheduler';

@Global()
@Module({
  imports: [TypeOrmModule.forFeature([LeaseState])],
  providers: [Leases, Scheduler],
  exports: [Leases],
})
export class JobsModule {}
