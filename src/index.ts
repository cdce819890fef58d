export * from "./core.ts";
export { TesseraProvider, useClient } from "./react/provider.ts";
export { skipToken } from "./react/skip-token.ts";
export { useFragment, useFragmentState, type UseFragmentOptions } from "./react/use-fragment.ts";
export { useMutation, type MutationState } from "./react/use-mutation.ts";
export { usePagination, type Pagination } from "./react/use-pagination.ts";
export { useQuery, type UseQueryOptions } from "./react/use-query.ts";
export { useRefetchableFragment } from "./react/use-refetchable-fragment.ts";
export { useSubscription, type UseSubscriptionOptions } from "./react/use-subscription.ts";
