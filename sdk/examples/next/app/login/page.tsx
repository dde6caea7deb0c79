import { AccountForm } from "../account-form";
import { logIn } from "../actions";

export default async function Login({ searchParams }: PageProps<"/login">) {
  const isRequired = "required" in (await searchParams);
  return (
    <>
      <h1>Log in</h1>
      {isRequired && <p>Please log in to see your notes.</p>}
      <AccountForm action={logIn} button="Log in" autoComplete="current-password" />
    </>
  );
}
