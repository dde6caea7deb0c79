"use client";
import { useActionState } from "react";
import type { FormState } from "./actions";

interface Props {
  action(state: FormState, form: FormData): Promise<FormState>;
  button: string;
  autoComplete: "current-password" | "new-password";
}

export function AccountForm({ action, button, autoComplete }: Props) {
  const [{ email, error }, submit, isPending] = useActionState(action, {});
  return (
    <form action={submit} className="card">
      {error && <p role="alert">{error}</p>}
      <label>
        E-mail
        <input name="email" type="email" defaultValue={email} autoComplete="username" required />
      </label>
      <label>
        Password
        <input name="password" type="password" autoComplete={autoComplete} required />
      </label>
      <button type="submit" disabled={isPending}>
        {button}
      </button>
    </form>
  );
}
