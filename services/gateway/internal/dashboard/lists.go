package dashboard

import "slices"

// valuesOf returns one number for each item, as the values of a chart's series.
func valuesOf[T any, N ~float64](items []T, value func(T) N) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = float64(value(item))
	}
	return values
}

// labelsOf returns one text for each item, such as the labels of a chart.
func labelsOf[T any](items []T, label func(T) string) []string {
	labels := make([]string, len(items))
	for i, item := range items {
		labels[i] = label(item)
	}
	return labels
}

// lastOf returns up to n items from the end of a list. They share its memory.
func lastOf[T any](items []T, n int) []T { return items[max(0, len(items)-n):] }

// find returns the first item that passes a test, or nil if none does.
func find[T any](items []T, test func(T) bool) *T {
	i := slices.IndexFunc(items, test)
	if i < 0 {
		return nil
	}
	return &items[i]
}
