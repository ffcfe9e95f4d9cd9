import { ForbiddenException } from '@nestjs/common';
import { FollowersService } from '../../index';
import { CurrentVisit, Pages, Submit } from '../http/decorators';
import { Visit } from '../http/visit';
import { For } from '../http/visit.guard';
import { FollowForm } from './follow.form';
import { inOwnWords, SignInRequests } from './sign-in-requests';
import { Step } from './sign-in.pages';

@Pages('follow', 'members')
export class FollowController {
  constructor(
    private readonly followers: FollowersService,
    private readonly requests: SignInRequests,
  ) {}

  @Submit()
  @For('visitors')
  follow(@CurrentVisit() visit: Visit): Promise<string> {
    if (visit.isSuspended) throw new ForbiddenException();
    const { caller, site, say } = visit;
    return visit.submit(
      async () => {
        if (!caller) return this.requests.send(visit, { next: '/', follow: true });
        await this.followers.setFollowing(caller, true);
        return visit.redirect('/', say.following({ group: site.name }));
      },
      (problems, status) => (
        <Step icon="mail" title={say.stayInformed()}>
          <FollowForm values={visit.form} problems={inOwnWords(problems, status, say)} />
        </Step>
      ),
    );
  }

  @Submit('stop')
  async stop(@CurrentVisit() visit: Visit): Promise<string> {
    await this.followers.setFollowing(visit.signedIn, false);
    return visit.redirect('/', visit.say.unfollowed({ group: visit.site.name }));
  }
}
