package slurm

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/coppice-mt/coppice/internal/base/textio"
)

// A site may have several clusters, and squeue and scancel see a job only if they
// are told its cluster. Here the name "" stands for the one that they use untold.

// clustersFile, in a job's directory, names where the last submission went.
const clustersFile = "clusters"

// on returns the arguments that put a question to one cluster.
func on(cluster string, args ...string) []string {
	if cluster == "" {
		return args
	}
	return append(args, "--clusters="+cluster)
}

// askedClusters returns the clusters among which sbatch chooses under these options.
func askedClusters(options []string) []string {
	list := cmp.Or(os.Getenv("SBATCH_CLUSTERS"), os.Getenv("SLURM_CLUSTERS"))
	for _, option := range options {
		for _, spelling := range []string{"--clusters=", "--cluster=", "-M"} {
			if value, found := strings.CutPrefix(option, spelling); found {
				list = strings.TrimSpace(value)
			}
		}
	}
	return strings.Split(list, ",")
}

// possibleClusters returns the clusters on which an earlier run may have left tasks.
// It may have had other options, or have been cut off before sbatch answered.
func possibleClusters(j Job) []string {
	clusters := askedClusters(j.Sbatch)
	if last, err := os.ReadFile(filepath.Join(j.Dir, clustersFile)); err == nil {
		clusters = append(clusters, strings.Split(string(last), ",")...)
	}
	slices.Sort(clusters)
	return slices.Compact(clusters)
}

// follow notes, for this run and the next, where the tasks have gone.
func (a *array) follow(clusters []string) error {
	a.clusters = clusters
	return textio.WriteFile(filepath.Join(a.Dir, clustersFile), func(w io.Writer) error {
		_, err := io.WriteString(w, strings.Join(clusters, ","))
		return err
	})
}

// parseSubmission reads what sbatch --parsable prints: "job" or "job;cluster". A
// site's wrapper may print remarks around that line.
func parseSubmission(out string) (id, cluster string) {
	for line := range strings.Lines(out) {
		id, cluster, _ = strings.Cut(strings.TrimSpace(line), ";")
		if id != "" && strings.Trim(id, "0123456789") == "" {
			return id, cluster
		}
	}
	return out, ""
}
