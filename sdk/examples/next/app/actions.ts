"use server";
import { redirect } from "next/navigation";
import { currentVisit } from "../lib/plinth";
import { explain } from "../lib/refusals";

export type FormState = { email?: string; error?: string };

export async function logIn(_: FormState, form: FormData): Promise<FormState> {
  const [email, password] = [String(form.get("email")), String(form.get("password"))];
  const visit = await currentVisit();
  try {
    await visit.login({ name: email, password });
  } catch (error) {
    return { email, error: explain(error) };
  }
  redirect("/notes");
}

export async function signUp(_: FormState, form: FormData): Promise<FormState> {
  const [email, password] = [String(form.get("email")), String(form.get("password"))];
  const visit = await currentVisit();
  try {
    await visit.signUp({ fields: { email }, password });
  } catch (error) {
    return { email, error: explain(error) };
  }
  redirect("/notes");
}

export async function logOut() {
  const visit = await currentVisit();
  await visit.logout();
  redirect("/");
}
