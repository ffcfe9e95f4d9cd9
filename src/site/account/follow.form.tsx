import type { VNode } from 'preact';
import { useVisit } from '../http/visit';
import { Action, Form, type FormState, Input } from '../views/form';

export function FollowForm({ isFollowing, ...form }: FormState & { isFollowing?: boolean }): VNode {
  const { site, say, caller } = useVisit();
  if (isFollowing) {
    return (
      <>
        <p class="muted small">{say.following({ group: site.name })}</p>
        <Action to="/follow/stop" look="small">
          {say.unfollow()}
        </Action>
      </>
    );
  }
  return (
    <Form to="/follow" {...form}>
      <p class="muted small">{say.followInvitation()}</p>
      {!caller && <Input name="email" label={say.email()} type="email" autocomplete="email" required />}
      <button class="button primary">{say.follow()}</button>
    </Form>
  );
}
