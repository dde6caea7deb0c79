import { redirectProviderPost } from "plinth-sdk";

export const POST = redirectProviderPost;
